import type { Chunks } from '@tallyline/csv';

/** A table whose file names its columns and types its values. Nested fields are named by their path, as `shop.city`. */
export interface Records {
  /** Whether `asCsv` can give a part of the file. */
  isSplittable: boolean;
  /** The columns, and up to `count` of the first rows. */
  sample(count: number): Promise<RecordSample>;
  /**
   * The rows as CSV in `RECORD_DIALECT`, with no header, in borrowed chunks: the engine's kernel reads that far sooner
   * than JavaScript could add up the values. A text that has a point is always quoted, so a bare cell with a point is a
   * stored number.
   */
  asCsv(request: CsvRequest): Chunks;
}

export interface RecordSample {
  names: string[];
  /** `numeric` tells which cells are stored as numbers. */
  rows: { cells: string[]; numeric: boolean[] }[];
}

export interface CsvRequest {
  /** As `sample` gave them. */
  names: readonly string[];
  /** The only columns that are read: at least one, in ascending order. */
  columns: readonly number[];
  /** One of them whose timestamps may be written without their time. */
  dayColumn?: number | undefined;
  /** Of a file that can be split, only the groups of rows that begin in this range of its bytes. */
  start: number;
  end: number;
}

export const RECORD_DIALECT = { charset: 'utf-8', delimiter: ',', quote: '"' };

/**
 * What a line has before its first cell that is read, and after each. One of the other cells holds a mark, so that a
 * row whose needed values are all null does not pass for a blank line.
 */
export function fillersOf({ names, columns }: CsvRequest): string[] {
  const cells: string[] = names.map((_, column) => (columns.includes(column) ? '\0' : ''));
  const unread = cells.lastIndexOf('');
  if (unread >= 0) cells[unread] = '*';
  return `${cells.join(',')}\n`.split('\0');
}
