import { type Cell, damagedWorkbook, numberCell, SheetBuilder } from '../sheets/rows.ts';
import type { CellStyle, SheetRow } from '../sheets/workbook.ts';
import { BOF, EOF, type LegacyDecode, RecordCursor } from './records.ts';

/** What a sheet's cells refer to. */
export interface Globals {
  strings: string[];
  styles: CellStyle[];
  date1904: boolean;
  legacy: LegacyDecode;
}

const [NUMBER, RK, MULRK, LABELSST, LABEL, RSTRING, BOOLERR, FORMULA] = [
  0x203, 0x27e, 0xbd, 0xfd, 0x204, 0xd6, 0x205, 0x06,
];
const CELLS = new Set([NUMBER, RK, MULRK, LABELSST, LABEL, RSTRING, BOOLERR, FORMULA]);
const [STRING, MERGECELLS] = [0x207, 0xe5];
/** The records of a shared formula, an array formula and a data table, which may stand between a formula and its text. */
const FORMULA_PARTS = new Set([0x4bc, 0x221, 0x236]);
const ERRORS: Record<number, string> = {
  0: '#NULL!',
  7: '#DIV/0!',
  15: '#VALUE!',
  23: '#REF!',
  29: '#NAME?',
  36: '#NUM!',
};
const MAX_MERGED_CELLS = 1 << 20;

/** For one row: where its cells' records begin, and the columns whose cells reach down to another row. */
interface Listed {
  starts: number[];
  merged: [column: number, rowsBelow: number][];
}

export function* readSheet(stream: Buffer, start: number, globals: Globals): Iterable<SheetRow[]> {
  const record = new RecordCursor(stream, start);
  const sheet = new SheetBuilder();
  for (const [index, listed] of listRows(record).entries()) {
    if (!listed) continue;
    const row = sheet.beginRow(index + 1);
    for (const at of listed.starts) {
      record.next(at);
      record.skip(2);
      let column = record.integer(2);
      do sheet.put(column, readCell(record, column++, index, globals));
      while (record.type === MULRK && record.left > 2);
    }
    for (const [column, rowsBelow] of listed.merged) sheet.merged.add(row, column, row.line + rowsBelow);
    sheet.endRow();
    if (sheet.isFull) yield* sheet.take();
  }
  yield* sheet.take();
}

/** Cells may come in any order, and the merged ones are listed last. A chart is a stream inside its sheet's. */
function listRows(record: RecordCursor): (Listed | undefined)[] {
  if (record.next() !== BOF) throw damagedWorkbook('a sheet is not where it is listed');
  const rows: (Listed | undefined)[] = [];
  const rowAt = (index: number): Listed => {
    rows[index] ??= { starts: [], merged: [] };
    return rows[index];
  };
  let mergedCells = 0;
  for (let depth = 1; depth > 0; ) {
    const type = record.next();
    depth += Number(type === BOF) - Number(type === EOF);
    if (depth === 1 && CELLS.has(type)) rowAt(record.integer(2)).starts.push(record.start);
    if (depth !== 1 || type !== MERGECELLS) continue;
    for (record.skip(2); record.left >= 8; record.skip(2)) {
      const [top, bottom, column] = [record.integer(2), record.integer(2), record.integer(2)];
      if (bottom > top && mergedCells++ < MAX_MERGED_CELLS) rowAt(top).merged.push([column, bottom - top]);
    }
  }
  return rows;
}

function readCell(record: RecordCursor, column: number, row: number, globals: Globals): Cell {
  const style = globals.styles[record.integer(2)];
  const number = (value: number): Cell => numberCell(String(value), style, globals.date1904);
  switch (record.type) {
    case NUMBER:
      return number(record.bytes(8).readDoubleLE());
    case RK:
    case MULRK:
      return number(packedNumber(record.integer(4)));
    case LABELSST: {
      const text = globals.strings[record.integer(4)];
      if (text === undefined) throw damagedWorkbook('a cell refers to a text that is not there');
      return { text, style };
    }
    case BOOLERR:
      return { text: flagOrError(record.integer(1), record.integer(1) === 1) };
    case FORMULA: {
      const result = record.bytes(8);
      record.skip(6);
      const isSum =
        !globals.legacy && addsUpItsColumn(record.bytes(Math.min(record.integer(2), record.left)), column, row);
      const formula = { isSum, value: 'saved' } as const;
      if (result.readUInt16LE(6) !== 0xffff) return { ...number(result.readDoubleLE()), formula };
      // The first byte tells a text, which has a record of its own, from a flag, an error and the empty text.
      if (result[0] !== 0)
        return { text: result[0] === 3 ? '' : flagOrError(result.readUInt8(2), result[0] === 2), formula };
      while (FORMULA_PARTS.has(record.next()));
      const text = record.type === STRING ? record.text(2, globals.legacy) : undefined;
      record.type = FORMULA;
      return text === undefined ? { text: '', formula: { isSum, value: 'missing' } } : { text, style, formula };
    }
    default:
      return { text: record.text(2, globals.legacy), style };
  }
}

const flagOrError = (value: number, isError: boolean): string =>
  isError ? (ERRORS[value] ?? '#N/A') : value ? 'TRUE' : 'FALSE';

const scratch = Buffer.alloc(8);

/** 30 bits of an integer or of a double, then a bit for which of the two, and a bit that divides it by 100. */
function packedNumber(bits: number): number {
  scratch.writeInt32LE(bits & ~3, 4);
  const value = bits & 2 ? bits >> 2 : scratch.readDoubleLE();
  return bits & 1 ? value / 100 : value;
}

/** The tokens of `SUM(range)` and `SUBTOTAL(n, range)`, as hex, with the range's rows and columns. */
const SUM_OF_RANGE = /^(?:1e....)?[246]5(.{16})(?:1910....|[246]2..(?:0400|5801))$/;

function addsUpItsColumn(tokens: Buffer, column: number, row: number): boolean {
  const hex = tokens.length < 20 ? SUM_OF_RANGE.exec(tokens.toString('hex'))?.[1] : undefined;
  if (!hex) return false;
  const range = Buffer.from(hex, 'hex');
  return range[4] === column && range[6] === column && (row < range.readUInt16LE(0) || row > range.readUInt16LE(2));
}
