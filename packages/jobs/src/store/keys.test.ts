import { expect, test } from 'vitest';
import { createdAtOf, isJobId, newJobId } from './keys.ts';

test('later ids sort first, within one millisecond too, and each tells its time', () => {
  const times = [1, 1, 1, 2, 1_800_000_000_000, 1_800_000_000_000];
  const ids = times.map((time) => newJobId(time));
  expect(ids.toSorted()).toEqual(ids.toReversed());
  expect(ids.map(createdAtOf)).toEqual(times);
  expect(ids.every(isJobId)).toBe(true);
});
