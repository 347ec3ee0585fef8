import type { SheetRow } from '@tallyline/formats';
import type { Input } from './plan.ts';

export const SAMPLE_ROWS = 1000;

export interface SampleRow {
  cells: string[];
  /** Which cells a workbook stores as numbers. */
  numeric?: boolean[];
  /** What a workbook says of its cells besides their values. */
  formulas?: SheetRow['formulas'];
  styles?: SheetRow['styles'];
  merged?: SheetRow['merged'];
  line: number;
  byte: number;
}

/** The first rows of a file. Its size is fixed, so that a plan depends only on the bytes and the options. */
export interface Sample {
  input: Input;
  rows: SampleRow[];
  /** Where the row after the last would begin. */
  end: { line: number; byte: number };
  /** No row follows. */
  isWhole: boolean;
}

/** What `Row.position` is for the row at this index, or for the one after the last. */
export function positionAt({ input, rows, end }: Sample, index: number): number {
  const { line, byte } = rows[index] ?? end;
  return input.kind === 'sheet' ? line : byte;
}

export const filledCells = ({ cells }: SampleRow): string[] => cells.filter((cell) => cell.trim() !== '');
