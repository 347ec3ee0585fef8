// The rows past the sample, of which the plan knew nothing. A scan keeps the few that could be totals, and here they are
// held against the sum of all the rest. What is proven corrects the plan; what is only likely gets a warning.
import type { Warning } from '@tallyline/contracts';
import { formatDecimal, parseDecimal, placesOf } from '@tallyline/contracts/decimal';
import type { Summary } from '../classify/summary.ts';
import { MAX_STANDOUTS, type Tally } from '../classify/tally.ts';
import type { Layout, PrintedRow, Unsampled } from '../plan/layout.ts';
import type { Plan } from '../plan/plan.ts';
import { roundingOf } from '../plan/report/runs.ts';
import { hintIn, isSummaryLabel } from '../values/summary-labels.ts';

/** Subtotals of so many levels, with a grand total, count the data this many times over. */
const MAX_LEVELS = 4;
/** A total of more rows than the sample has is at least this many times its greatest amount, or else proves little. */
const TOWERING = 3;

export const amountOf = ({ figure }: PrintedRow): number => Number(figure ?? Number.NaN);

/** Whether a printed figure is the sum of `count` amounts, as far as their rounding lets it be. */
export function isSumOf(figure: string, sum: number, count: number): boolean {
  const total = { value: Number(figure), unit: 10 ** -placesOf(figure) };
  return Math.abs(total.value - sum) <= Math.max(roundingOf(total, count, total.unit), total.unit / 2);
}

/** The plan with a later table cut off, or with the rows marked that proved to be totals. */
export function correctLayout(plan: Plan, tally: Tally, summaries: readonly Summary[]): Plan | undefined {
  const { layout } = plan;
  if (!layout.unsampled || layout.unsampled.areChecked) return undefined;
  if (tally.otherTable && layout.end === null) {
    const { position, line } = tally.otherTable;
    const message = `Another table begins on line ${line}, and was not added in. To read it, send it as a file of its own.`;
    const warning: Warning = { code: 'SEVERAL_TABLES', message, line };
    return { ...plan, layout: { ...layout, end: position }, warnings: [...plan.warnings, warning] };
  }
  const total = Number(formatDecimal(summaries.reduce((sum, each) => sum + parseDecimal(each.total ?? '0'), 0n)));
  const proven =
    provenSubtotals(tally, total, layout.unsampled) ??
    provenGrandTotals(tally, layout.head.slice(0, 1), total, layout.unsampled);
  if (proven.length === 0) return undefined;
  const marks: Layout['marks'] = {
    ...layout.marks,
    ...Object.fromEntries(proven.map(({ position }) => [position, 'summary' as const])),
  };
  const head = layout.head.map((row) => ({ ...row, isSummary: marks[row.position] === 'summary' || row.isSummary }));
  return { ...plan, layout: { ...layout, marks, head, unsampled: { ...layout.unsampled, areChecked: true } } };
}

/** The rows that stand out are subtotals if together they equal all the others, once for each level. */
function provenSubtotals({ standouts, rows }: Tally, total: number, { largest }: Unsampled): PrintedRow[] | undefined {
  if (standouts.length === MAX_STANDOUTS) return undefined;
  const large = standouts.filter((row) => Math.abs(amountOf(row)) > TOWERING * largest);
  return [standouts, large].find((some) => {
    const sum = some.reduce((all, row) => all + amountOf(row), 0);
    const levels = Math.round(sum / (total - sum));
    if (large.length === 0 || levels < 1 || levels > MAX_LEVELS) return false;
    const places = Math.min(...some.map(({ figure }) => placesOf(figure ?? '')));
    return isSumOf(sum.toFixed(Math.min(places, 20)), levels * (total - sum), rows.counted);
  });
}

/** The first row, or one of the last, is a total if it equals all the rest that came before. With filters, its label must do. */
function provenGrandTotals(
  { tail, rows }: Tally,
  head: PrintedRow[],
  total: number,
  { largest }: Unsampled,
): PrintedRow[] {
  const proven: PrintedRow[] = [];
  let before = total;
  for (const row of [...head, ...tail.toReversed()]) {
    if (row.isSummary || !row.isNamed || row.figure === null) continue;
    const rest = before - amountOf(row);
    if (!head.includes(row)) before = rest;
    // A dated row with an ordinary name may be the payment that settles the others.
    if (Math.abs(amountOf(row)) <= TOWERING * largest || (row.isDated && hintIn(row.label) !== 'total')) continue;
    const isLabelled = isSummaryLabel(row.label) && Math.abs(amountOf(row)) >= 0.9 * Math.abs(rest);
    if (isLabelled || isSumOf(row.figure, rest, rows.counted)) proven.push(row);
  }
  return proven;
}

/** The counted rows past the sample that were not proven to be totals, but are as large as one. */
export function likelyTotals({ layout: { unsampled, head } }: Plan, { standouts, tail, rows }: Tally): PrintedRow[] {
  if (!unsampled) return [];
  const labelled = [...head, ...tail].filter(
    (row) => rows.filtered === 0 && !row.isSummary && row.isNamed && hintIn(row.label) === 'total',
  );
  const likely = [...standouts, ...labelled].filter(
    (row) => Math.abs(amountOf(row)) > 10 * TOWERING * unsampled.largest,
  );
  return [...new Map(likely.map((row) => [row.position, row])).values()];
}
