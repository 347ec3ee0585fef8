import type { Columns } from '@tallyline/contracts';
import type { Result } from '../merge/result.ts';
import { asText, writeCsv } from './csv-writer.ts';

export function resultCsv(result: Result): AsyncIterable<Uint8Array> {
  const { keys, measures } = headings(result);
  return writeCsv([...keys, ...measures], [result.cells(asText)], result.plan.options.bom);
}

export function trendCsv(result: Result): AsyncIterable<Uint8Array> {
  const { keys, measures } = headings(result);
  const rows = cellsOf(result.trend(), (row) => [
    ...(row.keys ?? [row.department]).map(asText),
    row.period ?? '',
    ...(row.values ?? [row.totalExact]).map((value) => value ?? ''),
  ]);
  return writeCsv([...keys, 'Period', ...measures], [rows], result.plan.options.bom);
}

export function rejectsCsv(result: Result): AsyncIterable<Uint8Array> {
  const rows = cellsOf(result.rejects, (row) => [String(row.line), row.reason, asText(row.column), asText(row.text)]);
  return writeCsv(['line', 'reason', 'column', 'text'], [rows], result.plan.options.bom);
}

/** Without `keys` or `measures`, only a column that an option chose keeps its own header. */
function headings({ columns, plan: { options, table } }: Result): Columns {
  const name = (options.groupBy && table.names[table.keys[0] as number]) || 'Department Name';
  const summed = (options.sum && table.names[table.inputs[0] as number]) || 'Number of Sales';
  return columns ?? { keys: [name], measures: [`Total ${summed}`] };
}

function* cellsOf<T>(rows: Iterable<T>, cells: (row: T) => string[]): Iterable<string[]> {
  for (const row of rows) yield cells(row);
}
