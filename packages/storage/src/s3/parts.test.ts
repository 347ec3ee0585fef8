import { expect, test } from 'vitest';
import { MIB } from '../testing/bodies.ts';
import { PartMemory, partSize } from './parts.ts';

test("parts keep to S3's limits, stay small up to 100 GiB, and reach a terabyte", () => {
  let total = 0;
  for (let number = 1; number <= 10_000; number++) {
    expect(partSize(number)).toBeGreaterThanOrEqual(5 * MIB);
    expect(partSize(number)).toBeLessThanOrEqual(total < 100 * 1024 * MIB ? 22 * MIB : 4096 * MIB);
    total += partSize(number);
  }
  expect(total).toBeGreaterThan(1e12);
});

test('uploads share one allowance for overlapping parts', () => {
  const memory = new PartMemory();
  expect(Array.from({ length: 20 }, () => memory.borrow(5 * MIB)).filter(Boolean)).toHaveLength(8);
  memory.repay(5 * MIB);
  expect(memory.borrow(5 * MIB)).toBe(true);
});
