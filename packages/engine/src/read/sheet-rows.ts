import type { Source } from '@tallyline/csv';
import { type Formula, openWorkbook, type SheetRow } from '@tallyline/formats';
import { neededColumns, type Plan, type SheetInput } from '../plan/plan.ts';
import { report, type Watch } from '../request.ts';
import type { Row, RowHandler } from './row.ts';

/** No message or list of rejects shows more of a row. */
const SHOWN_COLUMNS = 500;

/** Hands over the sheet's data rows, and pauses after each batch. */
export async function* walkSheet(
  { table, limits, options }: Plan,
  input: SheetInput,
  source: Source,
  take: RowHandler,
  watch: Watch,
): AsyncIterable<void> {
  let bytesRead = 0;
  const onProgress = (bytes: number): void => {
    bytesRead = Math.max(bytesRead, bytes);
    report(watch, bytesRead);
  };
  const workbook = await openWorkbook(source, { ...limits, charset: options.charset, onProgress });
  for await (const batch of workbook.rows(input.sheet, neededColumns(table))) {
    for (const row of batch) {
      if (row.line >= table.firstLine) take(new SheetCells(row, table.names.length), row.line - table.firstLine);
    }
    report(watch, bytesRead);
    yield;
  }
}

/** Cells cannot slip sideways in a sheet, so no row is short or too wide. */
class SheetCells implements Row {
  readonly count: number;
  readonly broken = false;
  readonly position: number;
  readonly #row: SheetRow;

  constructor(row: SheetRow, width: number) {
    this.count = width;
    this.position = row.line;
    this.#row = row;
  }

  cell(column: number): string {
    this.#row.readCell?.(column);
    return this.#row.cells[column] ?? '';
  }

  isDamaged(): boolean {
    return false;
  }

  isStoredNumber(column: number): boolean {
    return this.cell(column) !== '' && this.#row.numeric[column] === true;
  }

  text(): string {
    for (let column = 0; column < Math.min(this.count, SHOWN_COLUMNS); column++) this.cell(column);
    return this.#row.cells.join(',');
  }

  keep(): () => Row {
    return () => this;
  }

  mergedText(column: number): string | undefined {
    return this.#row.merged?.[column];
  }

  unit(column: number): string | undefined {
    return this.#row.styles?.[column]?.unit;
  }

  formulaValue(column: number): Formula['value'] | undefined {
    return this.#row.formulas?.[column]?.value;
  }
}
