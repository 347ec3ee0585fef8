import type { TrendRow } from '@tallyline/client';
import { sum } from '../figures/decimal.ts';
import { labelOf, ordinalOf, type Period, parsePeriod, REGROUPINGS } from './periods.ts';

/** More bars than this are too thin to see. */
const MOST_BARS = 200;
const COMFORTABLE_BARS = 36;

export interface Bucket {
  label: string;
  /** Exact totals by department. The service names all the small ones together "". */
  totals: Map<string, string>;
}

interface Dated {
  start: Date;
  row: TrendRow;
}

export function datedRows(rows: readonly TrendRow[]): Dated[] {
  return rows.flatMap((row) => (row.period === null ? [] : [{ start: parsePeriod(row.period), row }]));
}

function span(rows: readonly Dated[], period: Period): { first: number; length: number } {
  const ordinals = rows.map(({ start }) => ordinalOf(start, period));
  const first = ordinals.reduce((a, b) => Math.min(a, b));
  return { first, length: ordinals.reduce((a, b) => Math.max(a, b)) - first + 1 };
}

/** The periods worth offering, and the finest that is easy to read: not many bars, and most of them with sales. */
export function choosePeriods(rows: readonly Dated[], stored: Period): { offered: Period[]; best: Period } {
  const fitting = REGROUPINGS[stored]
    .map((period) => {
      const used = new Set(rows.map(({ start }) => ordinalOf(start, period))).size;
      return { period, used, length: span(rows, period).length };
    })
    .filter(({ used, length }) => length > 1 && used <= MOST_BARS);
  const best =
    fitting.find(({ used, length }) => length <= COMFORTABLE_BARS && used > length / 2) ??
    // One mistyped year must not rule out months: with the gaps closed up, they may still fit.
    fitting.find(
      ({ used, length }) => (length <= COMFORTABLE_BARS || length > MOST_BARS) && used <= COMFORTABLE_BARS,
    ) ??
    fitting.at(-1);
  return { offered: fitting.map(({ period }) => period), best: best?.period ?? stored };
}

/** Totals by period, in order. Periods without sales keep their place unless there are too many to draw. */
export function timeline(rows: readonly Dated[], period: Period): { buckets: Bucket[]; gapsClosed: boolean } {
  const { first, length } = span(rows, period);
  const byOrdinal = new Map<number, Map<string, string>>();
  if (length <= MOST_BARS) for (let step = 0; step < length; step++) byOrdinal.set(first + step, new Map());
  for (const { start, row } of rows) {
    const ordinal = ordinalOf(start, period);
    const totals = byOrdinal.get(ordinal) ?? new Map<string, string>();
    byOrdinal.set(ordinal, totals.set(row.department, sum([totals.get(row.department) ?? '0', row.totalExact])));
  }
  const buckets = [...byOrdinal]
    .sort(([a], [b]) => a - b)
    .map(([ordinal, totals]) => ({ label: labelOf(ordinal, period), totals }));
  return { buckets, gapsClosed: buckets.length < length };
}
