import { afterEach, expect, test, vi } from 'vitest';
import { meter } from './progress.ts';

afterEach(() => void vi.useRealTimers());

function reportsOf(msPerStep: number) {
  vi.useFakeTimers();
  const reports = [];
  const report = meter((points) => reports.push(points));
  for (let points = 0; points <= 12; points += 0.5) {
    report(points);
    vi.advanceTimersByTime(msPerStep);
  }
  return reports;
}

test('slow work reports each whole point', () => {
  expect(reportsOf(60)).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]);
});

test('quick work reports its first point, and then every fifth', () => {
  expect(reportsOf(1)).toEqual([1, 6, 11]);
});
