// Excel's binary workbooks, from Excel 5 to 2003. The format has at most 65,536 rows, so a file is read into memory.
import { isUtf8 } from 'node:buffer';
import { JobError } from '@tallyline/contracts/errors';
import { counted, resolveCharset, streamDecoder, unsupported } from '@tallyline/csv';
import type { Contents } from '../contents.ts';
import { styleOf } from '../sheets/number-formats.ts';
import { damagedWorkbook } from '../sheets/rows.ts';
import type { CellStyle, Workbook } from '../sheets/workbook.ts';
import { readCompoundFile } from './compound-file.ts';
import { BOF, EOF, type LegacyDecode, RecordCursor } from './records.ts';
import { type Globals, readSheet } from './sheet.ts';

const MAX_FILE_BYTES = 128 << 20;
const MAX_STRINGS = 1 << 22;

const BIFF8 = 0x600;
/** What a `BOF` record begins, and what a `BOUNDSHEET` lists. */
const [SHEET_STREAM, WORKSHEET] = [0x10, 0];
const [FILEPASS, CODEPAGE, DATE1904, FORMAT, XF, BOUNDSHEET, SST] = [0x2f, 0x42, 0x22, 0x41e, 0xe0, 0x85, 0xfc];
const CODE_PAGES: Record<number, string> = {
  932: 'shift_jis',
  936: 'gbk',
  949: 'euc-kr',
  950: 'big5',
  10000: 'macintosh',
};

const hasPassword = (): Error => unsupported('The workbook has a password', 'Save it without one.');

export async function openXls({ source, options }: Contents): Promise<Workbook> {
  if (source.size > MAX_FILE_BYTES) {
    throw new JobError('LIMIT_EXCEEDED', `An .xls file may have ${MAX_FILE_BYTES >> 20} MiB. Save it as CSV or .xlsx.`);
  }
  const file = Buffer.allocUnsafe(source.size);
  let filled = 0;
  for await (const chunk of counted(source.read(0, source.size), options.onProgress)) {
    file.set(chunk, filled);
    filled += chunk.length;
  }
  const stream = file.readUInt16LE(0) === BOF ? file : workbookStream(file);
  const { globals, sheets } = readGlobals(stream);
  if (sheets.length === 0) throw damagedWorkbook('it has no sheet of cells');
  return {
    sheets: sheets.map(({ name, hidden }) => ({ name, hidden })),
    async *rows(index) {
      yield* readSheet(stream, sheets[index]?.start ?? stream.length, globals);
    },
  };
}

function workbookStream(file: Buffer): Buffer {
  try {
    const streams = readCompoundFile(file);
    if (streams.has('encryptedpackage')) throw hasPassword();
    const read = streams.get('workbook') ?? streams.get('book');
    if (!read) throw unsupported('The file is an old Office document, but no workbook');
    return read();
  } catch (error) {
    throw error instanceof RangeError ? damagedWorkbook('it is cut short, or points past its end') : error;
  }
}

/** Old files may name no code page, or one that is not known. Each text is then judged by itself. */
function decoderOf(codePage: number): NonNullable<LegacyDecode> {
  try {
    const decode = streamDecoder(
      resolveCharset(CODE_PAGES[codePage] ?? `${codePage > 1000 ? 'windows-' : 'cp'}${codePage}`),
    );
    return (bytes) => decode(bytes) + decode();
  } catch {
    const western = streamDecoder('windows-1252');
    return (bytes) => (isUtf8(bytes) ? bytes.toString() : western(bytes));
  }
}

function readGlobals(stream: Buffer): { globals: Globals; sheets: (Workbook['sheets'][number] & { start: number })[] } {
  const record = new RecordCursor(stream, 0);
  if (record.next() !== BOF) throw unsupported('The workbook is from before Excel 5');
  const isLegacy = record.integer(2) !== BIFF8;
  const globals: Globals = { strings: [], styles: [], date1904: false, legacy: isLegacy ? decoderOf(0) : undefined };
  // Some programs write a lone sheet, with no workbook around it.
  if (record.integer(2) === SHEET_STREAM) return { globals, sheets: [{ name: 'Sheet1', hidden: false, start: 0 }] };

  const sheets = [];
  const formats = new Map<number, CellStyle>();
  const cellFormats: { id: number; indent: number }[] = [];
  for (let type = record.next(); type !== EOF; type = record.next()) {
    if (type === FILEPASS) throw hasPassword();
    if (type === CODEPAGE && isLegacy) globals.legacy = decoderOf(record.integer(2));
    else if (type === DATE1904) globals.date1904 = record.integer(2) === 1;
    else if (type === FORMAT) formats.set(record.integer(2), styleOf(record.text(isLegacy ? 1 : 2, globals.legacy)));
    else if (type === XF && cellFormats.length <= 0xffff) {
      const body = record.bytes(9);
      cellFormats.push({ id: body.readUInt16LE(2), indent: isLegacy ? 0 : body.readUInt8(8) & 0x0f });
    } else if (type === BOUNDSHEET && sheets.length <= 0xffff) {
      const [start, state, kind] = [record.integer(4), record.integer(1), record.integer(1)];
      if (kind === WORKSHEET) sheets.push({ name: record.text(1, globals.legacy), hidden: (state & 3) !== 0, start });
    } else if (type === SST) globals.strings = readSharedStrings(record);
  }
  globals.styles = cellFormats.map(({ id, indent }) => ({ ...(formats.get(id) ?? styleOf(id)), indent }));
  return { globals, sheets };
}

/** Some programs state the count wrongly, so the list ends with its records too. */
function readSharedStrings(record: RecordCursor): string[] {
  record.skip(4);
  const count = record.integer(4);
  const strings: string[] = [];
  while (strings.length < count && record.hasMore()) {
    if (strings.push(record.text(2, undefined)) > MAX_STRINGS) {
      throw new JobError('LIMIT_EXCEEDED', `The workbook has over ${MAX_STRINGS} texts. Save the sheet as CSV.`);
    }
  }
  return strings;
}
