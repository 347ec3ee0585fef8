import type { Formula } from '@tallyline/formats';

/** A record of a text file or a row of a sheet. It is valid only until the next is read. */
export interface Row {
  readonly count: number;
  readonly broken: boolean;
  /** Greater for a row that comes later in the file, whichever range it is in. */
  readonly position: number;
  /** '' for a column that the row does not have. */
  cell(column: number): string;
  /** Whether `text`, which is that cell's, came from bytes that are not valid in the charset. */
  isDamaged(column: number, text: string): boolean;
  /** Whether the cell is stored as a number, and so written with a point whatever the column's style. */
  isStoredNumber(column: number): boolean;
  /** The beginning of the row as it stands in the file. */
  text(): string;
  /** A way to have this row again later. Most are never asked for, so it must be cheap. */
  keep(): () => Row;
  /** Whether the cell is part of a quoted text that lacks the delimiter before it. Only a text file has such. */
  followsLostDelimiter?(column: number): boolean;
  // Only a sheet has the rest.
  /** For an empty cell that is merged with one above it, that cell's text. */
  mergedText?(column: number): string | undefined;
  /** What the cell's format writes beside its number, such as `€`. */
  unit?(column: number): string | undefined;
  /** For a formula, what was saved of its value. */
  formulaValue?(column: number): Formula['value'] | undefined;
}

/** `line` counts from 0 at the start of the range. */
export type RowHandler = (row: Row, line: number) => void;

export const isBlank = (cell: string): boolean => cell.trim() === '';

/** The first column from `from` on that holds anything, or -1. */
export function firstFilledColumn(row: Row, from = 0): number {
  for (let column = from; column < row.count; column++) if (!isBlank(row.cell(column))) return column;
  return -1;
}
