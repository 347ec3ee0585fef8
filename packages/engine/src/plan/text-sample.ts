import type { ReadOptions } from '@tallyline/contracts';
import {
  countLineEnds,
  countUtf8,
  decoderFor,
  detectCharset,
  MAX_RECORD_BYTES,
  RecordLimitError,
  RecordReader,
  resolveCharset,
  rewriteSpaced,
  type Source,
  SPACED_DIALECT,
  sniffDialect,
  sniffSpans,
} from '@tallyline/csv';
import { unpack } from '@tallyline/formats';
import { CONDITIONS } from '../query/query.ts';
import type { AnalysisRequest } from '../request.ts';
import { unwrapText } from '../values/names.ts';
import { asciiCompatible, readableCharset } from './charsets.ts';
import { namedColumns } from './column-labels.ts';
import type { TextInput } from './plan.ts';
import { SAMPLE_ROWS, type Sample, type SampleRow } from './sample.ts';

/** A larger sample is taken only if the one before holds too few rows. The last has room for the longest record. */
const SAMPLE_BYTES = [64 << 10, 1 << 20, 4 * MAX_RECORD_BYTES];
const ENOUGH_ROWS = 20;

type Container = TextInput['container'];

export async function sampleText(
  source: Source,
  container: Container,
  { options, limits }: AnalysisRequest,
): Promise<Sample> {
  for (let attempt = 0; ; attempt++) {
    const size = SAMPLE_BYTES[attempt] as number;
    const chunks =
      container === 'text' ? source.read(0, Math.min(source.size, size + 1)) : unpack(source, container, limits);
    const head = await collect(chunks, size + 1);
    const final = head.length <= size;
    const sample = await readSample(head, final, container, options);
    const rows = sample.rows.filter((row) => row.cells.length > 1).length;
    if (final || rows >= ENOUGH_ROWS || sample.rows.length === SAMPLE_ROWS || attempt === SAMPLE_BYTES.length - 1) {
      return sample;
    }
  }
}

async function readSample(
  head: Uint8Array,
  final: boolean,
  container: Container,
  options: ReadOptions,
): Promise<Sample> {
  const given = options.charset && resolveCharset(options.charset);
  const { charset, certain } = given
    ? { charset: markedCharset(head) ?? given, certain: true }
    : detectCharset(head, charsetHints(options));
  const text = await collect(asciiCompatible(once(head), charset), Number.POSITIVE_INFINITY);
  const spans = options.delimiter === undefined ? sniffSpans(text, final) : undefined;
  const bytes = spans ? await collect(rewriteSpaced(once(text), spans), Number.POSITIVE_INFINITY) : text;
  const { skipBytes, ...dialect } = spans
    ? { ...SPACED_DIALECT, spans, skipBytes: 0 }
    : sniffDialect(bytes, final, options);
  const reader = new RecordReader(dialect);
  const decode = decoderFor(readableCharset(charset));

  const rows: SampleRow[] = [];
  let byte = skipBytes;
  let line = 1 + countLineEnds(bytes, 0, skipBytes);
  try {
    while (byte < bytes.length && rows.length < SAMPLE_ROWS) {
      const next = reader.read(bytes, byte, bytes.length, final);
      if (next < 0) break;
      if (dialect.wrapped) reader.unwrap(2);
      const cells: string[] = [];
      const count = reader.broken ? 0 : reader.count;
      for (let index = 0; index < count; index++) cells.push(unwrapText(reader.text(index, decode)));
      rows.push({ cells, line, byte });
      line += reader.lines;
      byte = next;
    }
  } catch (error) {
    throw error instanceof RecordLimitError ? error.onLine(line) : error;
  }
  const charsetSettled = certain || readableCharset(charset) !== charset;
  const isWhole = final && byte >= bytes.length;
  return {
    input: { kind: 'text', container, charset, charsetSettled, ...dialect },
    rows,
    end: { line, byte },
    isWhole,
  };
}

/**
 * What a byte-order mark says, which overrules the option: that often comes from a careless `Content-Type`. A UTF-8
 * mark is sometimes put before other text, so it needs the text to bear it out.
 */
function markedCharset(head: Uint8Array): string | undefined {
  const mark = Buffer.from(head.subarray(0, 3)).toString('hex');
  if (/^(fffe|feff)/.test(mark)) return mark.startsWith('ff') ? 'utf-16le' : 'utf-16be';
  if (mark !== 'efbbbf') return undefined;
  const { good, bad } = countUtf8(head, 3, head.length);
  return good > bad ? 'utf-8' : undefined;
}

/** Text that the file is known to hold. */
export const charsetHints = (options: ReadOptions): string[] => [
  ...namedColumns(options),
  ...CONDITIONS.flatMap((kind) => Object.values(options[kind] ?? {}).flat()),
];

async function collect(chunks: AsyncIterable<Uint8Array>, limit: number): Promise<Uint8Array> {
  const copies: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    const copy = Buffer.from(chunk.subarray(0, limit - length));
    copies.push(copy);
    length += copy.length;
    if (length === limit) break;
  }
  return Buffer.concat(copies);
}

async function* once(bytes: Uint8Array): AsyncIterable<Uint8Array> {
  yield bytes;
}
