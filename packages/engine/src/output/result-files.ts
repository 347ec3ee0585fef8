import type { Result } from '../files/result.ts';
import { partsOf } from '../groups/group-keys.ts';
import { asText, encodeRows, ROWS_PER_CHUNK, writeCsv } from './csv-writer.ts';
import { plainLines } from './plain-lines.ts';

export async function* resultCsv(result: Result): AsyncIterable<Uint8Array> {
  const { keys, measures } = result.headings;
  yield* writeCsv([...keys, ...measures], [], result.options.bom);
  for (let first = 0; first < result.departments.keys.count; first += ROWS_PER_CHUNK) {
    const end = Math.min(first + ROWS_PER_CHUNK, result.departments.keys.count);
    yield plainLines(result, first, end) ?? (await encodeRows(departmentCells(result, first, end)));
  }
}

function departmentCells(result: Result, first: number, end: number): string[][] {
  return Array.from({ length: end - first }, (_, row) => [
    ...partsOf(result.departments.keys.at(first + row)).map(asText),
    ...result.functions.map((_, measure) => result.value(first + row, measure) ?? ''),
  ]);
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
