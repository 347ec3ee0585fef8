import { type Chunks, classify, detectUtf16, type Source, unsupported, withHead } from '@tallyline/csv';
import { gunzip } from './archive/unpack.ts';
import { classifyZip } from './archive/zip-contents.ts';
import { readZipDirectory } from './archive/zip-directory.ts';

export type WorkbookFormat = 'xlsx' | 'xls' | 'ods' | 'flat-ods' | 'xml-2003' | 'html';
export type RecordFormat = 'parquet' | 'json';

/** `gzip` is gzipped delimited text. A `workbook` has sheets of cells, and `records` have named fields. */
export type Container = 'text' | 'gzip' | 'zip' | 'workbook' | 'records';

export interface Identity {
  format: 'text' | 'zip' | WorkbookFormat | RecordFormat;
  isGzipped: boolean;
  /** Its first bytes, unpacked. */
  head: Uint8Array;
}

/** Enough for the declarations that stand before the root of an XML document. */
const HEAD_BYTES = 8 << 10;

/** Matched against the first bytes, in hex. An .xls file is a compound file or, from some programs, a bare stream. */
const BINARY: [RegExp, Identity['format']][] = [
  [/^(d0cf11e0a1b1|0908(08|10)00....(05|10)00)/, 'xls'],
  [/^50415231(1.|00)/, 'parquet'],
];

/** Matched against the first text, less any comments and declarations. */
const MARKUP: [RegExp, Identity['format']][] = [
  [/^(\[\s*)?\{\s*("[^"\n]*"\s*:|\}\s*[,{\]])|^\[\s*\]\s*$/, 'json'],
  [/^<(\w+:)?Workbook\s[^>]*schemas-microsoft-com:office:spreadsheet/, 'xml-2003'],
  [/^<office:document\s/, 'flat-ods'],
  [/^<(!doctype html|html|head|body|table|meta|div|style|title|link|script)[\s>]/i, 'html'],
  [/^<(h[1-6]|p|b|br|font|span|center|strong|form|img)[\s/>].*<table[\s>]/is, 'html'],
];
const WRAPPED_JSON = /^(?:(?:```|\/\/|\/\*|#).*\r?\n\s*){1,5}(?:\[\s*)?\{\s*"[^"\n]*"\s*:/;
const PROLOGUE = /^(?:\s|<\?.*?\?>|<!--.*?-->)*/s;

/** What a file is, by its content. Anything else is `UNSUPPORTED_FORMAT`. */
export async function identify(source: Source): Promise<Container> {
  const { format, isGzipped } = await inspect(source);
  if (format === 'text' || format === 'zip') return isGzipped ? 'gzip' : format;
  return format === 'parquet' || format === 'json' ? 'records' : 'workbook';
}

export async function inspect(source: Source): Promise<Identity> {
  const head = source.size === 0 ? new Uint8Array() : await headOf(source.read(0, Math.min(source.size, HEAD_BYTES)));
  const raw = Buffer.from(head.subarray(0, 8)).toString('hex');
  const format = BINARY.find(([signature]) => signature.test(raw))?.[1] ?? markupIn(head) ?? classify(head, 'The file');
  if (format === 'zip') return { format: classifyZip(await readZipDirectory(source)), isGzipped: false, head };
  if (format !== 'gzip') return { format, isGzipped: false, head };
  const inner = await headOf(gunzip(source, { maxUnpackedBytes: Number.POSITIVE_INFINITY }));
  return { format: markupIn(inner) ?? 'text', isGzipped: true, head: inner };
}

async function headOf(chunks: Chunks): Promise<Uint8Array> {
  for await (const chunk of withHead(chunks, HEAD_BYTES)) return new Uint8Array(chunk.subarray(0, HEAD_BYTES));
  return new Uint8Array();
}

function markupIn(head: Uint8Array): Identity['format'] | undefined {
  const text = new TextDecoder(detectUtf16(head) ?? 'utf-8').decode(head).replace(PROLOGUE, '');
  if (WRAPPED_JSON.test(text))
    throw unsupported('The file is JSON after a comment or code fence', 'Save only the JSON.');
  return MARKUP.find(([signature]) => signature.test(text))?.[1];
}
