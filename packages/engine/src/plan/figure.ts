import { type DecimalMark, readNumber } from '../values/numbers.ts';
import type { SampleRow } from './sample.ts';

const PLAIN_NUMBER = { '.': /^-?\d+(?:\.(\d+))?$/, ',': /^-?\d+(?:,(\d+))?$/ };

/** A row's number in one column, as a double. Figures only inform the plan, and never reach a total. */
export interface Figure {
  /** The row's index in the sample. */
  row: number;
  value: number;
  /** The value of its last written digit, such as 0.01. */
  unit: number;
}

export function figureOf(
  { cells, numeric }: Pick<SampleRow, 'cells' | 'numeric'>,
  row: number,
  column: number,
  decimal: DecimalMark,
): Figure | undefined {
  const cell = cells[column] ?? '';
  if (cell === '') return undefined;
  const mark = numeric?.[column] ? '.' : decimal;
  const plain = PLAIN_NUMBER[mark].exec(cell);
  if (plain && cell.length < 40) {
    return { row, value: Number(mark === '.' ? cell : cell.replace(',', '.')), unit: 10 ** -(plain[1]?.length ?? 0) };
  }
  const number = readNumber(cell);
  const digits = number?.[mark];
  if (!number || !digits) return undefined;
  const value = Number(`${number.negative ? '-' : ''}0${digits.whole}.${digits.fraction}e${number.exponent ?? 0}`);
  const unit = Math.min(1, 10 ** ((number.exponent ?? 0) - digits.fraction.length));
  return Number.isFinite(value) && unit > 0 ? { row, value, unit } : undefined;
}
