import type { Figure } from '../figure.ts';
import type { Body } from './body.ts';

/** Among fewer rows with no dates, as in a statement, any row may be a sum of any others. */
const FEW_ROWS = 200;

/**
 * A quick test that spares most plain tables the search for sums. In a report of records, some row has a label, or the
 * first sum reaches the table's top or foot, or a row that lacks a name or date equals the run of rows beside it.
 */
export function mayHoldSums(body: Body): boolean {
  const { keys, date, amounts } = body.columns;
  if (date === null && body.rows.length < FEW_ROWS) return true;
  if (body.rows.some((row, at) => row.formulas?.some((formula) => formula?.isSum) || body.summaryLabel(at)))
    return true;
  const telling = date === null ? body.seen : [...keys, date];
  const lacks = (row: number): boolean => telling.some((column) => body.lacks(row, column));
  return amounts.some((column) => {
    const figures = body.figures(column).filter((figure) => figure !== undefined);
    return [figures, figures.toReversed()].some((list) => hasTellingSum(list, lacks));
  });
}

function hasTellingSum(figures: readonly Figure[], lacks: (row: number) => boolean): boolean {
  const unit = Math.min(...figures.map((figure) => figure.unit));
  /** In units: the sums of the first so many figures, and that of those since the last row with no number. */
  const earlier = new Set([0]);
  let [sum, sinceBreak] = [0, 0];
  for (const [index, { row, value }] of figures.entries()) {
    const units = Math.round(value / unit);
    if (Math.abs(row - (figures[index - 1]?.row ?? row)) > 1) sinceBreak = 0;
    const isNear = (total: number): boolean =>
      Math.abs(total - units) <= Math.min(Math.sqrt(index), Math.abs(units) / 1000);
    const isLast = index === figures.length - 1;
    if (units !== 0 && (isNear(sum) || isNear(sinceBreak) || (earlier.has(sum - units) && (isLast || lacks(row)))))
      return true;
    earlier.add(sum);
    sum += units;
    sinceBreak += units;
  }
  return false;
}
