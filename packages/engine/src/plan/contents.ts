import { readDate } from '../values/dates.ts';
import { readNumber } from '../values/numbers.ts';
import type { SampleRow } from './sample.ts';

export type Content = 'empty' | 'date' | 'number' | 'text';

/** What the sample shows of one column. */
export interface Profile {
  /** What it mostly holds. */
  content: Content;
  /** Its first values, trimmed. */
  cells: string[];
  /** The share of rows that have a value. */
  fill: number;
}

const CELLS_LOOKED_AT = 50;
const PLACEHOLDER = /^\s*(?:-+|n\/?a|#n\/a|null|nan|none)?\s*$/i;

/** Blank, or what stands for a missing value, such as `n/a`. */
export const isPlaceholder = (cell: string): boolean => PLACEHOLDER.test(cell);

export function contentOfCell(cell: string): Content {
  if (cell.trim() === '') return 'empty';
  if (!/\p{Nd}/u.test(cell)) return 'text';
  if (/^-?\d{1,7}(?:\.\d+)?$/.test(cell)) return 'number';
  if (!/[$€£]/.test(cell) && readDate(cell)) return 'date';
  return readNumber(cell) ? 'number' : 'text';
}

/** Placeholders are not held against numbers or dates. */
export function profileOf(rows: readonly SampleRow[], column: number): Profile {
  const seen = { empty: 0, date: 0, number: 0, text: 0 };
  const cells: string[] = [];
  for (const row of rows) {
    const cell = row.cells[column] ?? '';
    const content = isPlaceholder(cell) ? 'empty' : contentOfCell(cell);
    seen[content]++;
    if (content !== 'empty' && cells.push(cell.trim()) === CELLS_LOOKED_AT) break;
  }
  const fill = cells.length / Math.max(1, cells.length + seen.empty);
  if (seen.text > seen.date + seen.number) return { content: 'text', cells, fill };
  if (seen.date > seen.number) return { content: 'date', cells, fill };
  return { content: seen.number > 0 ? 'number' : 'empty', cells, fill };
}
