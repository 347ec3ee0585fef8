import { expect, test } from 'vitest';
import { parseMeasures, sumOf } from './measures.ts';
import { parseOptions } from './parse-options.ts';

const column = (name) => ({ op: 'column', column: name });

test('a product binds before a sum, and a header may be bare, quoted or a position', () => {
  expect(parseMeasures(['SUM( Größe - "Unit ""net"" Price" * #3 ) AS Net margin'])).toEqual([
    {
      name: 'Net margin',
      function: 'sum',
      expression: {
        op: 'add',
        left: column('Größe'),
        right: { op: 'negate', operand: { op: 'multiply', left: column('Unit "net" Price'), right: column('#3') } },
      },
    },
  ]);
});

test.each(['Sales', 'Unit Price', 'a"b', '2024', '#2', 'x) as y'])('sumOf names the column %s', (name) => {
  expect(parseMeasures([sumOf(name)])[0].expression).toEqual(column(name));
});

test.each([
  ['avg(Sales)', /character 1 of ▶avg.*sum, min, max, mean, count/],
  ['sum(Unit Price)', /character 10 of sum\(Unit ▶Price\).*double quotes/],
  ['sum(A / B)', /character 7/],
  ['sum(A +)', /character 8.*expected a column/],
  ['sum("A)', /never closed/],
  ['count(A)', /takes nothing/],
  ['sum(A) Total', /expected "as"/],
  ['sum(A) as', /expected a name/],
  ['sum(A);process.exit()', /character 7/],
  ['constructor(A)', /character 1/],
  [`sum(A * ${'9'.repeat(39)})`, /38 digits/],
  [`sum(${'('.repeat(17)}A${')'.repeat(17)})`, /16 deep/],
])('%s is refused at its place', (text, words) => {
  expect(() => parseMeasures([text])).toThrow(words);
});

const many = (count, text) => JSON.stringify(Array.from({ length: count }, (_, index) => text(index)));
const seven = (measure) => Array.from({ length: 7 }, (_, index) => `c${measure}_${index}`).join('+');

test.each([
  [{ measures: JSON.stringify([`sum(${'A+'.repeat(500)}A)`]) }, /1,?000/],
  [{ measures: many(17, (index) => `sum(c${index})`) }, /16/],
  [{ measures: many(16, (index) => `sum(${seven(index)})`) }, /100 columns/],
  [{ measures: '["sum(A) as X", "max(A) as X"]' }, /Two measures are named "X"/],
  [{ keys: many(5, (index) => `c${index}`) }, /4/],
  [{ keys: '["A"]', groupBy: 'A' }, /keys.*groupBy|groupBy.*keys/],
  [{ measures: '["count()"]', sum: 'A' }, /measures.*sum|sum.*measures/],
])('the options %j are refused', (options, words) => {
  expect(() => parseOptions(Object.entries(options))).toThrow(
    expect.objectContaining({ code: 'INVALID_OPTION', message: expect.stringMatching(words) }),
  );
});
