import { expect, test } from 'vitest';
import { parsePeriod } from './periods.ts';
import { choosePeriods, datedRows, timeline } from './timeline.ts';

const rows = (...periods) => datedRows(periods.map((period) => ({ department: 'Toys', period, totalExact: '0.1' })));
const totals = (...given) => timeline(...given).buckets.map((bucket) => bucket.totals.get('Toys'));

test.each([
  ['2023-08-02', '2023-08-02'],
  ['2020-W01', '2019-12-30'],
  ['2020-W53', '2020-12-28'],
  ['2023-08', '2023-08-01'],
  ['2023-Q3', '2023-07-01'],
  ['0023-Q1', '0023-01-01'],
  ['2023', '2023-01-01'],
])('%s begins on %s', (period, day) => {
  expect(parsePeriod(period).toISOString().slice(0, 10)).toBe(day);
});

test('days are regrouped exactly, and a quiet month keeps its place', () => {
  const days = rows('2024-12-01', '2024-12-15', '2024-12-31', '2025-02-01', null);
  expect(totals(days, 'month')).toEqual(['0.3', undefined, '0.1']);
  expect(timeline(days, 'quarter').buckets.map((bucket) => bucket.label)).toEqual(['Q4 2024', 'Q1 2025']);
});

test('a week runs from Monday to Sunday', () => {
  expect(totals(rows('2025-01-05', '2025-01-06', '2025-01-12'), 'week')).toEqual(['0.1', '0.2']);
});

test('the period fits the span of the dates', () => {
  expect(choosePeriods(rows('2025-03-09', '2025-03-10'), 'day')).toEqual({ offered: ['day', 'week'], best: 'day' });
  expect(choosePeriods(rows('2025-01-15', '2025-02-15', '2025-03-15'), 'day').best).toBe('month');
  expect(choosePeriods(rows('2025-01'), 'month')).toEqual({ offered: [], best: 'month' });
});

test('a mistyped year does not draw thousands of empty bars', () => {
  const months = rows('0205-01', '2025-01', '2025-02');
  expect(choosePeriods(months, 'month').best).toBe('month');
  expect(timeline(months, 'month')).toMatchObject({ buckets: { length: 3 }, gapsClosed: true });
});
