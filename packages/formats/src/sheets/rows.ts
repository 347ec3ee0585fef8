// What the readers of all workbook formats share in filling their rows.
import { JobError } from '@tallyline/contracts/errors';
import { corrupt, MAX_COLUMNS, MAX_RECORD_BYTES } from '@tallyline/csv';
import { isoDate, isoTime, plainNumber } from './values.ts';
import type { CellStyle, Formula, SheetRow } from './workbook.ts';

export interface Cell {
  text: string;
  isNumber?: boolean | undefined;
  style?: CellStyle | undefined;
  formula?: Formula | undefined;
}

/** A few bytes of a file can stand for a long text or thousands of empty cells, so a batch is bounded by what it holds. */
const MAX_BATCH_WEIGHT = 1 << 18;

export const damagedWorkbook = (what: string): Error => corrupt(`The workbook is damaged: ${what}`);

const rowTooLarge = (line: number, limit: string): Error =>
  new JobError('LIMIT_EXCEEDED', `Row ${line} of the sheet has more than ${limit}.`);

/** A stored number as its format has it read: a date, a time or a number. Any other text is kept as it is. */
export function numberCell(stored: string, style: CellStyle | undefined, date1904 = false): Cell {
  const shown = style?.shown ?? 'number';
  const moment = shown === 'number' ? undefined : shown === 'date' ? isoDate(+stored, date1904) : isoTime(+stored);
  const number = moment === undefined ? plainNumber(stored) : undefined;
  return { text: moment ?? number ?? stored, isNumber: number !== undefined, style };
}

export function putCell(row: SheetRow, column: number, { text, isNumber = false, style, formula }: Cell): void {
  if (formula && column < MAX_COLUMNS) {
    row.formulas ??= [];
    row.formulas[column] = formula;
  }
  if (text === '') return;
  if (column >= MAX_COLUMNS) throw rowTooLarge(row.line, `${MAX_COLUMNS} columns`);
  while (row.cells.length < column) {
    row.cells.push('');
    row.numeric.push(false);
  }
  row.cells[column] = text;
  row.numeric[column] = isNumber;
  if (style && (style.indent > 0 || style.unit !== '')) {
    row.styles ??= [];
    row.styles[column] = style;
  }
}

/** The cells that are merged with those below them, as far down as a sheet has been read. */
export class MergedCells {
  readonly #open = new Map<number, { text: string; top: number; bottom: number }>();

  /** The cell in `column` of `row` reaches down to the line `bottom`. */
  add({ cells, line }: SheetRow, column: number, bottom: number): void {
    if (bottom > line && column < MAX_COLUMNS) this.#open.set(column, { text: cells[column] ?? '', top: line, bottom });
  }

  /** Gives a row its `merged`. */
  apply(row: SheetRow): void {
    if (this.#open.size === 0 || (row.cells.length === 0 && !row.readCell)) return;
    for (const [column, { text, top, bottom }] of this.#open) {
      if (bottom < row.line) this.#open.delete(column);
      else if (text && top < row.line && !row.cells[column]) {
        row.merged ??= [];
        row.merged[column] = text;
      }
    }
  }
}

/** Fills a sheet's rows, one after another, and gathers them into batches. */
export class SheetBuilder {
  row: SheetRow = { line: 0, cells: [], numeric: [] };
  readonly merged = new MergedCells();
  #batch: SheetRow[] = [];
  #weight = 0;
  #rowLength = 0;

  get isFull(): boolean {
    return this.#weight >= MAX_BATCH_WEIGHT;
  }

  beginRow(line = this.row.line + 1): SheetRow {
    this.row = { line, cells: [], numeric: [] };
    this.#rowLength = 0;
    return this.row;
  }

  /** `rowsBelow` is how many further rows the cell is merged over. */
  put(column: number, cell: Cell, rowsBelow = 0): void {
    this.#rowLength += cell.text.length;
    if (this.#rowLength > MAX_RECORD_BYTES) throw rowTooLarge(this.row.line, `${MAX_RECORD_BYTES} characters`);
    putCell(this.row, column, cell);
    if (rowsBelow > 0) this.merged.add(this.row, column, this.row.line + rowsBelow);
  }

  endRow(): void {
    const { row } = this;
    this.merged.apply(row);
    this.#weight +=
      1 + this.#rowLength + Math.max(row.cells.length, row.formulas?.length ?? 0, row.merged?.length ?? 0);
    this.#batch.push(row);
  }

  /** The rows that have ended since the last call, as one batch or none. */
  *take(): Iterable<SheetRow[]> {
    const batch = this.#batch;
    [this.#batch, this.#weight] = [[], 0];
    if (batch.length > 0) yield batch;
  }
}
