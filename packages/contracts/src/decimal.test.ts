import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatDecimal, formatUnits, mean, multiply, parseDecimal } from './decimal.ts';

test.each([
  ['0.5', '0.5', '1'],
  ['0.1', '0.2', '0.3'],
  ['-1.25', '1.250', '0'],
  ['9'.repeat(38), '1', `1${'0'.repeat(38)}`],
])('%s + %s is written %s', (a, b, sum) => {
  expect(formatDecimal(parseDecimal(a) + parseDecimal(b))).toBe(sum);
});

test('a safe integer is written as the same BigInt is', () => {
  const units = fc.oneof(fc.maxSafeInteger(), fc.integer(), fc.integer({ min: -1e15, max: 1e15 }), fc.constant(-0));
  fc.assert(
    fc.property(units, fc.nat(12), (value, scale) => formatUnits(value, scale) === formatUnits(BigInt(value), scale)),
    { seed: 1, numRuns: 20_000 },
  );
});

test.each([
  ['1', '3', '0.3333333333'],
  ['-2', '3', '-0.6666666667'],
  ['0.0000000001', '2', '0'],
  ['0.0000000003', '2', '0.0000000002'],
  ['-0.0000000005', '2', '-0.0000000002'],
])('the mean of %s over %s is %s', (sum, count, expected) => {
  expect(formatDecimal(mean(parseDecimal(sum), parseDecimal(count)))).toBe(expected);
});

test('a product is exact up to 38 digits, and refused past them', () => {
  const product = (a, b) => multiply(parseDecimal(a), parseDecimal(b));
  const nines = '9'.repeat(19);
  expect(formatDecimal(product(nines, nines))).toBe(`${'9'.repeat(18)}8${'0'.repeat(18)}1`);
  expect(product(nines, `${nines}.9`)).toBeUndefined();
  expect(product(`0.${'0'.repeat(19)}1`, `0.${'0'.repeat(18)}1`)).toBeUndefined();
});
