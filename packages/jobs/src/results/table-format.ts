import type { DepartmentRow, RejectedRow, TrendRow } from '@tallyline/contracts';

/*
 * A table is the one object from which a job's JSON pages are served. It holds each section already in order, in
 * blocks of BLOCK_ROWS rows, so a page is one ranged read wherever it lies. A block is two lines of JSON: the rows'
 * names, then the rest of each row, so a search need not parse more than names. After the blocks comes the index as
 * JSON, and then the index's length in LENGTH_DIGITS digits.
 */

export const BLOCK_ROWS = 1000;
export const LENGTH_DIGITS = 10;

export type Sort = 'department' | 'total' | '-total';

/** `leaders` is the trend of the largest departments, largest first, and then of all others under the name "". */
export type SectionName = Sort | 'trend' | 'leaders' | 'rejects';

export interface TableIndex {
  format: number;
  /** `offsets` has where each block begins, and where the last one ends. */
  sections: Partial<Record<SectionName, { rows: number; offsets: number[] }>>;
}

export interface Codec<Row, Rest = unknown> {
  name(row: Row): string;
  rest(row: Row): Rest;
  row(name: string, rest: Rest): Row;
}

export const DEPARTMENTS: Codec<DepartmentRow, [string, number, string | null]> = {
  name: (row) => row.department,
  rest: (row) => [row.totalExact, row.rows, row.date],
  row: (department, [totalExact, rows, date]) => ({ department, total: Number(totalExact), totalExact, rows, date }),
};

export const TREND: Codec<TrendRow, [string | null, string, number]> = {
  name: (row) => row.department,
  rest: (row) => [row.period, row.totalExact, row.rows],
  row: (department, [period, totalExact, rows]) => ({
    department,
    period,
    total: Number(totalExact),
    totalExact,
    rows,
  }),
};

export const REJECTS: Codec<RejectedRow, [number, string, string]> = {
  name: (row) => row.text,
  rest: (row) => [row.line, row.reason, row.column],
  row: (text, [line, reason, column]) => ({ line, reason, column, text }),
};
