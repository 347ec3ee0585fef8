import type { ReadOptions } from '@tallyline/client';

export type Period = NonNullable<ReadOptions['period']>;

const DAY_MS = 86_400_000;
const MONTHS_IN = { month: 1, quarter: 3, year: 12 };

/** The periods that totals by each period can be regrouped into. A week may straddle two months. */
export const REGROUPINGS: Record<Period, Period[]> = {
  day: ['day', 'week', 'month', 'quarter', 'year'],
  week: ['week'],
  month: ['month', 'quarter', 'year'],
  quarter: ['quarter', 'year'],
  year: ['year'],
};

/** Numbers the periods, so that neighbours differ by one. Day 0, 1 January 1970, was a Thursday. */
export function ordinalOf(date: Date, period: Period): number {
  const day = date.getTime() / DAY_MS;
  if (period === 'day') return day;
  if (period === 'week') return Math.floor((day + 3) / 7);
  return Math.floor((date.getUTCFullYear() * 12 + date.getUTCMonth()) / MONTHS_IN[period]);
}

function startOf(ordinal: number, period: Period): Date {
  if (period === 'day') return new Date(ordinal * DAY_MS);
  if (period === 'week') return new Date((ordinal * 7 - 3) * DAY_MS);
  return new Date(new Date(0).setUTCFullYear(0, ordinal * MONTHS_IN[period]));
}

/** The first day of a period as the service names it: 2023-08-01, 2023-W31, 2023-08, 2023-Q3 or 2023. */
export function parsePeriod(name: string): Date {
  const [, year, kind, number] = /^(\d+)-([WQ])(\d+)$/.exec(name) ?? [];
  if (kind === 'Q') return startOf(Number(year) * 4 + Number(number) - 1, 'quarter');
  // The first week of a year is the one that holds 4 January.
  if (kind === 'W') return startOf(ordinalOf(new Date(`${year}-01-04`), 'week') + Number(number) - 1, 'week');
  return new Date(name);
}

const dates = (day?: 'numeric'): Intl.DateTimeFormat =>
  new Intl.DateTimeFormat(undefined, { day, month: 'short', year: 'numeric', timeZone: 'UTC' });
const days = dates('numeric');
const months = dates();

export function labelOf(ordinal: number, period: Period): string {
  if (period === 'year') return String(ordinal);
  if (period === 'quarter') return `Q${(ordinal % 4) + 1} ${Math.floor(ordinal / 4)}`;
  return (period === 'month' ? months : days).format(startOf(ordinal, period));
}
