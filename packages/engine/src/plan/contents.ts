import { readDate } from '../values/dates.ts';
import { readNumber } from '../values/numbers.ts';
import type { SampleRow } from './sample.ts';

export type Content = 'empty' | 'date' | 'number' | 'text';

const CELLS_LOOKED_AT = 50;

export function contentOfCell(cell: string): Content {
  if (cell.trim() === '') return 'empty';
  if (!/[\d０-９]/.test(cell)) return 'text';
  if (readDate(cell)) return 'date';
  return readNumber(cell) ? 'number' : 'text';
}

/** What a column mostly holds. Placeholders such as `n/a` are not held against numbers or dates. */
export function contentOfColumn(rows: readonly SampleRow[], column: number): Content {
  const seen = { empty: 0, date: 0, number: 0, text: 0 };
  for (const { cells } of rows) {
    const cell = cells[column] ?? '';
    seen[/^\s*(?:-+|n\/?a|#n\/a|null|nan|none)\s*$/i.test(cell) ? 'empty' : contentOfCell(cell)]++;
    if (seen.date + seen.number + seen.text === CELLS_LOOKED_AT) break;
  }
  if (seen.text > seen.date + seen.number) return 'text';
  if (seen.date > seen.number) return 'date';
  return seen.number > 0 ? 'number' : 'empty';
}
