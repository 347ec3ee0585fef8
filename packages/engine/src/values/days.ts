import type { ReadOptions } from '@tallyline/contracts';

/** A calendar day as the number YYYYMMDD, so that later days are greater. */
export type Day = number;
export const NO_DAY: Day = 0;

export type Period = NonNullable<ReadOptions['period']>;

const DAY_MS = 86_400_000;

export function dayOf(year: number, month: number, day: number): Day {
  const leap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const length = month === 2 ? (leap ? 29 : 28) : 30 + ((month + (month >> 3)) & 1);
  const valid = year >= 1000 && year <= 9999 && month >= 1 && month <= 12 && day >= 1 && day <= length;
  return valid ? year * 10_000 + month * 100 + day : NO_DAY;
}

export function formatDay(day: Day): string {
  const digits = String(day);
  return `${digits.slice(0, 4)}-${digits.slice(4, 6)}-${digits.slice(6)}`;
}

export const dayFromIso = (text: string): Day => Number(text.replaceAll('-', ''));

/** A number for the period that holds the day. Later periods are greater, and no day gives 0. */
export function periodOf(day: Day, period: Period | undefined): number {
  if (day === NO_DAY || period === undefined) return 0;
  const year = Math.floor(day / 10_000);
  const month = Math.floor(day / 100) % 100;
  switch (period) {
    case 'day':
      return day;
    case 'week':
      return isoWeek(Date.UTC(year, month - 1, day % 100));
    case 'month':
      return year * 100 + month;
    case 'quarter':
      return year * 10 + Math.ceil(month / 3);
    case 'year':
      return year;
  }
}

export function formatPeriod(number: number, period: Period): string {
  if (period === 'day') return formatDay(number);
  const digits = String(number);
  return digits.slice(0, 4) + { week: '-W', month: '-', quarter: '-Q', year: '' }[period] + digits.slice(4);
}

/** A week belongs to the year of its Thursday. */
function isoWeek(time: number): number {
  const thursday = time + (3 - ((new Date(time).getUTCDay() + 6) % 7)) * DAY_MS;
  const year = new Date(thursday).getUTCFullYear();
  return year * 100 + Math.floor((thursday - Date.UTC(year, 0, 1)) / (7 * DAY_MS)) + 1;
}
