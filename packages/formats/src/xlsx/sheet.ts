import { JobError } from '@tallyline/contracts/errors';
import type { Chunks } from '@tallyline/csv';
import { MAX_COLUMNS, MAX_RECORD_BYTES } from '@tallyline/csv';
import { type Formula, Formulas } from './formulas.ts';
import { xmlPieces } from './pieces.ts';
import { readRichText, type SharedStrings, unescapeText } from './strings.ts';
import type { CellStyle } from './styles.ts';
import { columnOf, isoDate, isoTime, plainNumber } from './values.ts';
import { damagedWorkbook, type Tags } from './xml.ts';

export interface SheetRow {
  /** The row's number in the sheet. Rows that the file leaves out are empty. */
  line: number;
  /** Up to the last that holds something. */
  cells: string[];
  /** Which cells hold a number, written with a point and no grouping, rather than text or a date. */
  numeric: boolean[];
  // The rest are by column too, but have holes, and are absent from a row with nothing to tell.
  /** Of the filled cells that have an indent or a unit. */
  styles?: (CellStyle | undefined)[];
  formulas?: (Formula | undefined)[];
  /** For an empty cell that is merged with one above it, that cell's text. */
  merged?: (string | undefined)[];
}

/** What a sheet's cells refer to. */
export interface Lookups {
  strings: SharedStrings;
  styles: CellStyle[];
  date1904: boolean;
  /** The workbook asks to be recalculated when it is opened. */
  recalculates: boolean;
}

/** A few bytes of XML can stand for a long text or thousands of empty cells, so a batch is bounded by what it holds. */
const MAX_BATCH_WEIGHT = 1 << 18;

export async function* readSheet(xml: Chunks, lookups: Lookups): AsyncIterable<SheetRow[]> {
  let line = 0;
  let ended = false;
  const formulas = new Formulas(lookups.recalculates);
  for await (const tags of xmlPieces(xml, 'row|sheetData|mergeCell|hyperlink', () => ended)) {
    let batch: SheetRow[] = [];
    let weight = 0;
    while (!ended && tags.next()) {
      ended = tags.name === 'sheetData' && tags.closes;
      if (tags.name !== 'row' || !tags.opens) continue;
      line = Number(tags.attribute('r')) || line + 1;
      const row: SheetRow = { line, cells: [], numeric: [] };
      weight += readCells(tags, row, lookups, formulas);
      batch.push(row);
      if (weight < MAX_BATCH_WEIGHT) continue;
      yield batch;
      [batch, weight] = [[], 0];
    }
    if (batch.length > 0) yield batch;
  }
  if (!ended) throw damagedWorkbook('a sheet is cut short');
}

/** Fills `row` and returns its length as a line of text. */
function readCells(tags: Tags, row: SheetRow, lookups: Lookups, formulas: Formulas): number {
  if (tags.closes) return 0;
  let column = -1;
  let length = 0;
  while (tags.nextIn('row')) {
    if (tags.name === 'row') throw damagedWorkbook('a <row> never ends');
    if (tags.name !== 'c') continue;
    column = columnOf(tags.attribute('r')) ?? column + 1;
    if (tags.closes) continue;
    const type = tags.attribute('t') ?? 'n';
    const style = lookups.styles[Number(tags.attribute('s') ?? 0)];
    const shown = type === 'n' && style ? style.shown : 'number';

    // The cell's value, or the one that its formula last gave.
    let stored: string | undefined;
    let isSum: boolean | undefined;
    while (tags.nextIn('c')) {
      const name: string = tags.name;
      if (name === 'v') stored ||= tags.text();
      else if (name === 'is') stored = readRichText(tags);
      else if (name === 'f') isSum = formulas.readIsSum(tags, column, row.line);
      else if (name === 'c') throw damagedWorkbook('a <c> never ends');
    }
    if (isSum !== undefined && column < MAX_COLUMNS) {
      row.formulas ??= [];
      row.formulas[column] = { isSum, value: formulas.stateOf(stored, type) };
    }
    if (!stored) continue;

    const moment =
      shown === 'number' ? undefined : shown === 'date' ? isoDate(+stored, lookups.date1904) : isoTime(+stored);
    const number = type === 'n' && moment === undefined ? plainNumber(stored) : undefined;
    const text = moment ?? number ?? textOf(stored, type, lookups.strings);
    length += text.length;
    if (column >= MAX_COLUMNS || length > MAX_RECORD_BYTES) {
      const limit = column >= MAX_COLUMNS ? `${MAX_COLUMNS} columns` : `${MAX_RECORD_BYTES} characters`;
      throw new JobError('LIMIT_EXCEEDED', `Row ${row.line} of the sheet has more than ${limit}.`);
    }
    const filled = row.cells.length;
    if (filled < column) {
      row.cells.length = row.numeric.length = column;
      row.cells.fill('', filled);
      row.numeric.fill(false, filled);
    }
    row.cells[column] = text;
    row.numeric[column] = number !== undefined;
    if (style && (style.indent > 0 || style.unit !== '')) {
      row.styles ??= [];
      row.styles[column] = style;
    }
  }
  return length + Math.max(row.cells.length, row.formulas?.length ?? 0);
}

function textOf(stored: string, type: string, strings: SharedStrings): string {
  if (type === 's') return strings.get(Number(stored));
  if (type === 'b') return stored === '1' || stored === 'true' ? 'TRUE' : 'FALSE';
  // A copy, because a slice that the caller keeps would hold its whole piece of XML in memory.
  return ` ${type === 'str' ? unescapeText(stored) : stored}`.slice(1);
}
