import type { Input } from './plan.ts';

export const SAMPLE_ROWS = 1000;

export interface SampleRow {
  cells: string[];
  /** Which cells a workbook stores as numbers. */
  numeric?: boolean[];
  line: number;
  byte: number;
}

/** The first rows of a file. Its size is fixed, so that a plan depends only on the bytes and the options. */
export interface Sample {
  input: Input;
  rows: SampleRow[];
  /** Where the row after the last would begin. */
  end: { line: number; byte: number };
}

export const filledCells = ({ cells }: SampleRow): string[] => cells.filter((cell) => cell.trim() !== '');
