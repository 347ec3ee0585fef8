import { expect, test } from 'vitest';
import { crossOf } from './cross.ts';
import { buildMeasure, readMeasure } from './measures.ts';
import { scopeOf } from './scope.ts';
import { narrowedTo, questionOf, withColumns, withOption, withValues } from './view.ts';

const job = (options = {}, more = {}) => ({
  status: 'completed',
  options,
  detected: { groupBy: 'Shop', sum: 'Net sales' },
  warnings: [],
  ...more,
});
const NET = 'sum("Net sales") as "Net sales"';

test('any heading can be part of a measure', () => {
  const { text, label, expression } = buildMeasure('mean', ['12" pipe', '2024'], '*');
  expect(label).toBe('Average 12" pipe × 2024');
  expect(expression).toMatchObject({ left: { column: '12" pipe' }, right: { column: '2024' } });
  expect(readMeasure(text).label).toBe(label);
});

test("a question is in the file's words, whoever asked it", () => {
  expect(questionOf(job())).toBe('Net sales by Shop');
  expect(questionOf(job({ keys: ['#file', '#2'], measures: ['max(Qty)', 'count()'] }))).toBe(
    'Highest Qty and Number of rows by File and Column 2',
  );
});

test('a change of key keeps the measure, unless the files name it differently', () => {
  expect(withColumns(job({ groupBy: 'Shop' }), { keys: ['City'] })).toEqual({ keys: ['City'], measures: [NET] });
  const differing = job({}, { warnings: [{ code: 'COLUMNS_DIFFER' }] });
  expect(withColumns(differing, { keys: ['#file'] })).toEqual({ keys: ['#file'] });
});

test('another table forgets the columns of this one, and an emptied option is removed', () => {
  const options = { keys: ['Shop'], filters: { Shop: 'A' }, decimal: ',' };
  expect(withOption(options, 'table', '#2')).toEqual({ decimal: ',', guess: true, table: '#2' });
  expect(withOption(options, 'decimal', '')).toEqual({ keys: ['Shop'], filters: { Shop: 'A' } });
  expect(withOption({}, 'header', 'false').header).toBe(false);
});

test('any heading can be filtered on, and each limit lifts only itself', () => {
  const options = withValues({ from: '2025-01-01', exclude: { Shop: '' } }, 'filters', '__proto__', ['x']);
  expect(JSON.stringify(options.filters)).toBe('{"__proto__":["x"]}');
  expect(scopeOf(options).map(({ lifted }) => Object.keys(lifted).sort().join())).toEqual([
    'exclude,filters',
    'exclude,from',
    'filters,from',
  ]);
});

test('narrowing moves on to a key that is still open, but keeps a key whose names are filled in', () => {
  expect(narrowedTo(job({ filters: { City: ['Rome'] } }), ['A'], ['Shop', 'City', 'Item'])).toEqual({
    keys: ['Item'],
    measures: [NET],
    filters: { City: ['Rome'], Shop: ['A'] },
    blankNames: 'keep',
  });
  expect(narrowedTo(job({ blankNames: 'fill' }), ['A'], ['Item'])).toEqual({
    blankNames: 'fill',
    filters: { Shop: ['A'] },
  });
});

const GROUPS = ['A x 0.1', 'A y 0.2', 'B x -9', 'C z 0.05', 'D x 0.01']
  .map((text) => text.split(' '))
  .map(([row, column, totalExact]) => ({ keys: [row, column], totalExact }));
const shown = (lines) => lines.map(({ label, total }) => `${label} ${total}`);

test('a cross table folds what has no room into Other, exactly', () => {
  const { rows, columns, cells } = crossOf(GROUPS, 'sum', [3, 2]);
  expect(shown(rows)).toEqual(['A 0.3', 'B -9', 'Other (2) 0.06']);
  expect(shown(columns)).toEqual(['x -8.89', 'Other (2) 0.25']);
  expect(cells).toEqual([
    ['0.1', '0.2'],
    ['-9', null],
    ['0.01', '0.05'],
  ]);
});

test('the totals of highest values are the highest, and means have none', () => {
  expect(shown(crossOf(GROUPS, 'max', [9, 9]).columns)).toEqual(['y 0.2', 'x 0.1', 'z 0.05']);
  expect(crossOf(GROUPS, 'mean', [9, 9]).rows.map(({ total }) => total)).toEqual([null, null, null, null]);
});
