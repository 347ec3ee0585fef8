import { expect, test } from 'vitest';
import { sum } from '../figures/decimal.ts';
import { foldRanking, foldShares } from './fold.ts';
import { colourise } from './palette.ts';

function overview(totals, more = {}) {
  const extremes = Object.entries(totals).map(([department, totalExact]) => ({
    department,
    totalExact,
    total: Number(totalExact),
  }));
  return { extremes, departments: extremes.length, totalExact: sum(Object.values(totals)), places: 2, ...more };
}
const shown = (parts) => parts.map(({ name, exact }) => `${name} ${exact}`);
const mixed = overview({ A: '50', B: '20', C: '0.2', D: '0.1', E: '-30' });

test('nothing is folded while everything fits', () => {
  expect(shown(foldRanking(mixed, 5))).toEqual(['A 50', 'B 20', 'C 0.2', 'D 0.1', 'E -30']);
});

test('a large loss keeps its bar, and Other is exact', () => {
  expect(shown(foldRanking(mixed, 4))).toEqual(['A 50', 'B 20', 'E -30', 'Other (2) 0.3']);
});

test('Other holds the departments that were never fetched', () => {
  const partial = overview({ A: '50', Z: '1' }, { departments: 900, totalExact: '1000.05' });
  expect(shown(foldRanking(partial, 2))).toEqual(['A 50', 'Other (899) 950.05']);
});

test('losses are left out of the shares, and accounted for', () => {
  const { parts, losses } = foldShares(mixed, 3);
  expect(shown(parts)).toEqual(['A 50', 'B 20', 'Other (2) 0.3']);
  expect(losses).toEqual({ count: 1, exact: '-30', allKnown: true });
});

test('it is said when there may be more losses than were fetched', () => {
  expect(foldShares(overview({ A: '5', Z: '-1' }, { departments: 900 }), 3).losses.allKnown).toBe(false);
});

test('there are no shares of nothing', () => {
  expect(foldShares(overview({ A: '0', B: '-1' }), 3).parts).toEqual([]);
});

test('a department has one colour in every chart, and shares it with none', () => {
  const many = overview({ A: '9', B: '8', C: '7', D: '6', E: '5', F: '4', G: '-20' });
  const [shares, trend] = [[...'ABCDEF'], [...'GABCD']].map((names) => colourise(many, names));
  expect([...'ABCD'].map(shares)).toEqual([...'ABCD'].map(trend));
  expect(new Set([...'ABCDEF'].map(shares)).size).toBe(6);
});
