import type { Result } from '../merge/result.ts';
import type { Plan } from '../plan/plan.ts';
import { asText, writeCsv } from './csv-writer.ts';

export function resultCsv(result: Result): AsyncIterable<Uint8Array> {
  const rows = result.totals((department, total) => [asText(department), total]);
  return writeCsv(headings(result.plan), [rows], result.plan.options.bom);
}

export function trendCsv(result: Result): AsyncIterable<Uint8Array> {
  const [name, total] = headings(result.plan);
  const rows = cellsOf(result.trend(), (row) => [asText(row.department), row.period ?? '', row.totalExact]);
  return writeCsv([name, 'Period', total], [rows], result.plan.options.bom);
}

export function rejectsCsv(result: Result): AsyncIterable<Uint8Array> {
  const rows = cellsOf(result.rejects, (row) => [String(row.line), row.reason, asText(row.column), asText(row.text)]);
  return writeCsv(['line', 'reason', 'column', 'text'], [rows], result.plan.options.bom);
}

/** A column that an option chose keeps its own header. */
function headings({ options, table }: Plan): [string, string] {
  const name = (options.groupBy && table.names[table.groupBy]) || 'Department Name';
  const summed = (options.sum && table.names[table.sum]) || 'Number of Sales';
  return [name, `Total ${summed}`];
}

function* cellsOf<T>(rows: Iterable<T>, cells: (row: T) => string[]): Iterable<string[]> {
  for (const row of rows) yield cells(row);
}
