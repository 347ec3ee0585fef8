import { expect, test } from 'vitest';
import { MIB } from '../testing/bodies.ts';
import { PartMemory, partSize } from './parts.ts';

test("parts keep to S3's limits, stay small up to 100 GiB, and reach a terabyte", () => {
  let total = 0;
  for (let number = 1; number <= 10_000; number++) {
    expect(partSize(number)).toBeGreaterThanOrEqual(5 * MIB);
    expect(partSize(number)).toBeLessThanOrEqual(total < 100 * 1024 * MIB ? 40 * MIB : 4096 * MIB);
    total += partSize(number);
  }
  expect(total).toBeGreaterThan(1e12);
});

test.each([
  [undefined, 39],
  [3, 3],
  [100, 100],
  [1000, 1000],
])('parts are all of one size, as R2 needs, when %s GiB are expected and %i come', (expected, gibibytes) => {
  const sizes = [];
  for (let total = 0; total < gibibytes * 2 ** 30; total += sizes.at(-1)) {
    sizes.push(partSize(sizes.length + 1, expected && expected * 2 ** 30));
  }
  expect(new Set(sizes).size).toBe(1);
});

test('uploads share one allowance for overlapping parts', () => {
  const memory = new PartMemory();
  expect(Array.from({ length: 20 }, () => memory.borrow(5 * MIB)).filter(Boolean)).toHaveLength(8);
  memory.repay(5 * MIB);
  expect(memory.borrow(5 * MIB)).toBe(true);
});
