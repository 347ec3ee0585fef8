import type { Source } from '@tallyline/csv';
import { openWorkbook, type SheetRow } from '@tallyline/formats';
import type { Plan, SheetInput } from '../plan/plan.ts';
import { report, type Watch } from '../request.ts';
import type { Row, RowHandler } from './row.ts';

/** Hands over the sheet's data rows, and pauses after each batch. */
export async function* walkSheet(
  { table, limits }: Plan,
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
  const workbook = await openWorkbook(source, { ...limits, onProgress });
  for await (const batch of workbook.rows(input.sheet)) {
    for (const row of batch) {
      if (row.line >= table.firstLine) take(asRow(row, table.names.length), row.line - table.firstLine);
    }
    report(watch, bytesRead);
    yield;
  }
}

/** Cells cannot slip sideways in a sheet, so no row is short or too wide. */
function asRow({ cells, numeric, line, merged, styles, formulas }: SheetRow, width: number): Row {
  return {
    count: width,
    broken: false,
    position: line,
    cell: (column) => cells[column] ?? '',
    isDamaged: () => false,
    isStoredNumber: (column) => numeric[column] === true,
    text: () => cells.join(','),
    mergedText: (column) => merged?.[column],
    unit: (column) => styles?.[column]?.unit,
    formulaValue: (column) => formulas?.[column]?.value,
    keep() {
      return () => this;
    },
  };
}
