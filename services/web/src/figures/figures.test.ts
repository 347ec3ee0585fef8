import fc from 'fast-check';
import { expect, test } from 'vitest';
import { remainder, sum } from './decimal.ts';
import { commonPlaces, formatBytes, formatDuration, formatExact, formatShare } from './format.ts';

// The figures follow the machine's locale, so they are compared without its marks.
const digits = (text) => text.replace(/[^\d−<>]/g, '');

test('sums are exact where floats are not', () => {
  expect(sum(['0.1', '0.2'])).toBe('0.3');
  expect(sum(['9007199254740993', '0.01', '-0.5'])).toBe('9007199254740992.51');
  expect(sum(['-0.05', '0.01'])).toBe('-0.04');
  expect(sum([])).toBe('0');
});

test('the parts and the remainder add up to the whole', () => {
  const decimal = fc.tuple(fc.bigInt(), fc.stringMatching(/^(\.\d{1,6})?$/)).map((parts) => parts.join(''));
  fc.assert(
    fc.property(decimal, fc.array(decimal), (whole, parts) => {
      expect(remainder(sum([remainder(whole, parts), ...parts]), [whole])).toMatch(/^0(\.0+)?$/);
    }),
  );
});

test('a total keeps every digit and its sign', () => {
  expect(digits(formatExact('12345678901234567890123456789.123456789'))).toBe('12345678901234567890123456789123456789');
  expect(digits(formatExact('-0.5'))).toBe('−050');
  expect(digits(formatExact('1.2345', 2))).toBe('12345');
  expect(formatExact('7')).toBe('7');
});

test('a column of totals shares its decimal places', () => {
  expect([['1', '2'], ['1', '2.5'], ['1.125', '2.5'], []].map(commonPlaces)).toEqual([0, 2, 3, 0]);
});

test('a tiny share is not shown as none, nor nearly all as all', () => {
  expect([0.00001, 0, 0.99999, 1].map(formatShare).map(digits)).toEqual(['<01', '00', '>999', '1000']);
});

test('sizes and times take a fitting unit', () => {
  expect([1, 999, 2000, 3e9].map(formatBytes)).toEqual(['1 byte', '999 bytes', '2 KB', '3 GB']);
  expect([12.4, 2000, 119_600].map(formatDuration)).toEqual(['12 ms', '2 s', '2 min 0 s']);
});
