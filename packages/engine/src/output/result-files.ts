import type { Result } from '../files/result.ts';
import { asText, writeCsv } from './csv-writer.ts';

export function resultCsv(result: Result): AsyncIterable<Uint8Array> {
  const { keys, measures } = result.headings;
  return writeCsv([...keys, ...measures], [result.cells(asText)], result.options.bom);
}

export function trendCsv(result: Result): AsyncIterable<Uint8Array> {
  const { keys, measures } = result.headings;
  const rows = cellsOf(result.trend(), (row) => [
    ...(row.keys ?? [row.department]).map(asText),
    row.period ?? '',
    ...(row.values ?? [row.totalExact]).map((value) => value ?? ''),
  ]);
  return writeCsv([...keys, 'Period', ...measures], [rows], result.options.bom);
}

export function rejectsCsv({ rejects, isOfSeveral, options }: Result): AsyncIterable<Uint8Array> {
  const rows = cellsOf(rejects, ({ file, line, reason, column, text }) => [
    ...(file === undefined ? [] : [asText(file)]),
    ...[String(line), reason, asText(column), asText(text)],
  ]);
  return writeCsv([...(isOfSeveral ? ['file'] : []), 'line', 'reason', 'column', 'text'], [rows], options.bom);
}

function* cellsOf<T>(rows: Iterable<T>, cells: (row: T) => string[]): Iterable<string[]> {
  for (const row of rows) yield cells(row);
}
