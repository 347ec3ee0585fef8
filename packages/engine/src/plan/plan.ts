import type { Warning } from '@tallyline/contracts';
import type { Span } from '@tallyline/csv';
import type { ConditionKind, Query } from '../query/query.ts';
import type { AnalysisRequest } from '../request.ts';
import type { DateOrder } from '../values/dates.ts';
import type { DecimalMark } from '../values/numbers.ts';
import type { Layout } from './layout.ts';

export interface TextInput {
  kind: 'text';
  container: 'text' | 'gzip' | 'zip';
  charset: string;
  /** False while the rest of the file may still show another charset. */
  charsetSettled: boolean;
  delimiter: string;
  quote: string;
  /** A spreadsheet saved each row as one quoted cell. */
  wrapped: boolean;
  /** The columns of text that is set out with spaces. The reader sees it rewritten with a delimiter. */
  spans?: Span[];
  /** The file is Parquet or JSON, with these fields. The reader sees the columns that it needs, written as CSV. */
  records?: { names: string[]; isSplittable: boolean };
}

export interface SheetInput {
  kind: 'sheet';
  sheet: number;
  sheetName: string;
}

export type Input = TextInput | SheetInput;

/** Columns are counted from 0. */
export interface Columns {
  /** The column of each of the query's keys, which may be `SECTION`, and of each of its inputs. */
  keys: number[];
  inputs: number[];
  date: number | null;
  conditions: { kind: ConditionKind; column: number; values: string[] }[];
}

/** A column that says what an amount means. The scan collects its values in the rows that are counted. */
export interface Qualifier {
  kind: 'currency' | 'sign';
  column: number;
  /** Its values in the sample. */
  seen: string[];
}

export interface Table extends Columns {
  qualifiers: Qualifier[];
  /** The first of the query's outputs that only adds up a column, so that the file's own total can check it. */
  checked: { output: number; input: number; isAdditive: boolean } | null;
  hasHeader: boolean;
  /** The header's cells, or the `headers` option; one for every column, '' where there is no name. */
  names: string[];
  /** Columns up to the last that has a name or is needed. A row that lacks some is short. */
  usedWidth: number;
  /** The cells in most rows, or in the header if it has more. Some programs end each row with a delimiter. */
  usualWidth: number;
  /** Titles and blank rows above the data. */
  rowsAbove: number;
  firstLine: number;
  /** Where the data begins in the unpacked text, once it is ASCII-compatible. */
  firstByte: number;
  /** All text before the data is ASCII, so it reads the same in any charset that may yet be found. */
  asciiAbove: boolean;
}

/** All that a scan needs to know, as plain JSON. */
export interface Plan extends AnalysisRequest {
  query: Query;
  input: Input;
  table: Table;
  layout: Layout;
  /** The decimal mark of each of the query's inputs. */
  decimals: DecimalMark[];
  dateOrder: DateOrder;
  warnings: Warning[];
}

/** The columns that a scan needs of every row, in ascending order. */
export function neededColumns({ keys, inputs, date, conditions, qualifiers }: Table): number[] {
  const all = [...keys, ...inputs, date ?? -1, ...[...conditions, ...qualifiers].map(({ column }) => column)];
  return [...new Set(all)].filter((column) => column >= 0).sort((a, b) => a - b);
}

export const holdsRecords = (input: Input): boolean => input.kind === 'text' && input.records !== undefined;

export const usesSemicolons = (input: Input): boolean => input.kind !== 'sheet' && input.delimiter === ';';
