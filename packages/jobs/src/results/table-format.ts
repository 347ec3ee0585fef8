import type { DepartmentRow, FileReport, RejectedRow, TrendRow } from '@tallyline/contracts';
import type { FunctionName } from '@tallyline/contracts/aggregates';
import { formatDecimal, parseDecimal } from '@tallyline/contracts/decimal';
import type { MergeableRow } from './top-groups.ts';

/*
 * A table is the one object from which a job's JSON pages are served. It holds each section already in order, in
 * blocks of BLOCK_ROWS rows, so a page is one ranged read wherever it lies. A block is two lines of JSON: the rows'
 * names, then the rest of each row, so a search need not parse more than names. After the blocks comes the index as
 * JSON, and then the index's length in LENGTH_DIGITS digits.
 *
 * Sixteen measures would make 32 more copies of every row. So the order of a measure is kept only as a list of places
 * in the section `department`: one line of JSON for each block.
 */

export const BLOCK_ROWS = 1000;
export const LENGTH_DIGITS = 10;

export const ROW_ORDERS = ['department', 'total', '-total'] as const;
export type RowOrder = (typeof ROW_ORDERS)[number];
export type MeasureOrder = `${'measure' | '-measure'} ${number}`;

/** `leaders` is the trend of the largest departments, largest first, and then of all others under the name "". */
export type SectionName = RowOrder | MeasureOrder | 'trend' | 'leaders' | 'rejects' | 'files';

export interface Section {
  rows: number;
  /** Where each block begins, and where the last one ends. */
  offsets: number[];
}

export interface TableIndex {
  format: number;
  /** Of each measure. Format 1 has none, and one sum. */
  functions?: FunctionName[];
  sections: Partial<Record<SectionName, Section>>;
}

export interface Codec<Row, Rest = unknown> {
  name(row: Row): string;
  rest(row: Row): Rest;
  row(name: string, rest: Rest): Row;
}

/** Only in a job with `keys` or `measures`. */
type Answers = [keys?: string[], values?: (string | null)[]];

export const DEPARTMENTS: Codec<DepartmentRow, [string, number, string | null, ...Answers]> = {
  name: (row) => row.department,
  rest: ({ totalExact, rows, date, keys, values }) =>
    keys ? [totalExact, rows, date, keys, values] : [totalExact, rows, date],
  row(department, [totalExact, rows, date, keys, values]) {
    return { department, total: Number(totalExact), totalExact, rows, date, ...(keys && { keys, values }) };
  },
};

export const TREND: Codec<TrendRow, [string | null, string, number, ...Answers]> = {
  name: (row) => row.department,
  rest: ({ period, totalExact, rows, keys, values }) =>
    keys ? [period, totalExact, rows, keys, values] : [period, totalExact, rows],
  row(department, [period, totalExact, rows, keys, values]) {
    return { department, period, total: Number(totalExact), totalExact, rows, ...(keys && { keys, values }) };
  },
};

/** A row of a plain sum is its own accumulator, and needs no more than a row of the trend. */
export const LEADERS: Codec<
  MergeableRow,
  [string | null, string, number, ...Answers, accumulators?: (string | null)[][]]
> = {
  name: ({ row }) => row.department,
  rest({ row: { period, totalExact, rows, keys, values }, accumulators }) {
    if (!keys) return [period, totalExact, rows];
    const texts = accumulators().map((measure) =>
      measure.map((value) => (value === null ? null : formatDecimal(value))),
    );
    return [period, totalExact, rows, keys, values, texts];
  },
  row: (department, [period, totalExact, rows, keys, values, texts = [[totalExact]]]) => ({
    row: TREND.row(department, [period, totalExact, rows, keys, values]),
    accumulators: () => texts.map((measure) => measure.map((text) => (text === null ? null : parseDecimal(text)))),
  }),
};

export const REJECTS: Codec<RejectedRow, [number, string, string, file?: string]> = {
  name: (row) => row.text,
  rest: ({ line, reason, column, file }) =>
    file === undefined ? [line, reason, column] : [line, reason, column, file],
  row: (text, [line, reason, column, file]) => ({ ...(file !== undefined && { file }), line, reason, column, text }),
};

export const FILE_REPORTS: Codec<FileReport, Omit<FileReport, 'name'>> = {
  name: (row) => row.name,
  rest: ({ detected, metrics }) => ({ detected, metrics }),
  row: (name, rest) => ({ name, ...rest }),
};
