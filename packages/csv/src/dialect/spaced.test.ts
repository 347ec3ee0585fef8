import fc from 'fast-check';
import { expect, test } from 'vitest';
import { collect } from '../chunks.ts';
import { borrowing } from '../testing/sources.ts';
import { cellsOf, rewriteSpaced, sniffSpans } from './spaced.ts';

const spansOf = (text: string) => sniffSpans(Buffer.from(text), true);

/** Each line is written, then ` => `, then its cells with bars between. */
test.each(
  Object.entries({
    'numbers set to the right, with commas': `
Department   Date             Sales => Department|Date|Sales
Toys         2024-03-14    1,010.00 => Toys|2024-03-14|1,010.00
Home, Garden 2024-03-15      420.50 => Home, Garden|2024-03-15|420.50
Books        2024-03-15    1 005,25 => Books|2024-03-15|1 005,25`,
    'titles, a ruler and a total': `
Sales by department for March 2024 => Sales by department for March 2024
Printed 1 April                Page 1 => Printed 1 April||Page 1
Department Name     Units       Sales => Department Name|Units|Sales
------------------------------------- => 
Toys                    2       10.50 => Toys|2|10.50
Pet Care                         4.00 => Pet Care||4.00
Books                  12              => Books|12|
Café                    1        7.00 => Café|1|7.00
Music                   3        1.00 => Music|3|1.00
                                22.50 => ||22.50`,
    'a SQL shell, with one space between columns': `
Id Shop       Sales => Id|Shop|Sales
-- ---------- ----- => 
 1 North Pier 10.50 => 1|North Pier|10.50
22 Hill        4.00 => 22|Hill|4.00
 3 Old Town   12.25 => 3|Old Town|12.25`,
    'one space after every date': `
Date       Department    Sales => Date|Department|Sales
2024-03-14 Toys          10.50 => 2024-03-14|Toys|10.50
2024-03-15 Pet Care       4.00 => 2024-03-15|Pet Care|4.00`,
    'a column that is mostly blank': `
Shop      Paid in   Paid out => Shop|Paid in|Paid out
North       10.50 => North|10.50|
South        4.00 => South|4.00|
East                    3.25 => East||3.25`,
    'a name that pushes its row aside': `
Toys      2024-03-14    10.50 => Toys|2024-03-14|10.50
Outdoor And Garden  2024-03-14     1.00 => Outdoor And Garden|2024-03-14|1.00
Books     2024-03-15     4.00 => Books|2024-03-15|4.00
Music     2024-03-15     2.00 => Music|2024-03-15|2.00`,
    'wide characters': `
部門        売上 => 部門|売上
玩具        4000 => 玩具|4000
家庭用品     900 => 家庭用品|900`,
    'names to the left of their numbers': `
Shop      Sales => Shop|Sales
North               10.50 => North|10.50
South                4.00 => South|4.00`,
  }),
)('%s', (_, example) => {
  const lines = example
    .slice(1)
    .split('\n')
    .map((line) => line.split(' => '));
  const spans = spansOf(lines.map(([line]) => line).join('\n'));
  expect(lines.map(([line]) => cellsOf(line, spans).join('|'))).toEqual(lines.map(([, cells]) => cells));
});

test.each([
  'Department,Sales\nmen  clothing,5\nhome  garden,7\n',
  'Toys   ,  5\nBooks  ,  7\n',
  'Toys    ,10\nBooks   ,17\n',
  'Shop      ;Sales\nNorth  1  ;1,5\n',
  'Shop,Sales\nShop  1,15\nShop  2,17\n',
  'Toys  \t  5\n',
  'Sales   Q3\nDepartment,Sales\nToys,5\n',
  'A letter.  It has 2 sentences.\nAnd 1 more.\nAnd 2 more.\n',
  '12\n15\n',
])('%j is not set out with spaces', (text) => expect(spansOf(text)).toBeUndefined());

test('rewrites the same bytes, line for line, however they arrive', async () => {
  const text = Buffer.concat([
    Buffer.from('\ufeffShop        Sales\r\n-----------------\r\n\r\nCafé "A"     1.50\r'),
    Buffer.from('Thé             2\n             3.50', 'latin1'),
  ]);
  const expected = Buffer.concat([
    Buffer.from('Shop Sales\r\n \r\n\r\n"Café ""A""" 1.50\r'),
    Buffer.from('Thé 2\n 3.50', 'latin1'),
  ]);
  for (const size of [1, 2, 7, 1000]) {
    const rewritten = await collect(rewriteSpaced(borrowing(text, size).read(0, text.length), sniffSpans(text, true)));
    expect(Buffer.from(rewritten)).toEqual(expected);
  }
});

test('reads back any table that is padded to its widths, blanks and all', () => {
  const name = fc.constantFrom('Toys', 'Pet Care', 'Outdoor And Garden', 'Café', 'A');
  const amount = fc.constantFrom('5', '10.50', '1,200.00', '-3.25', '1 234 567');
  const blankAtTimes = (cell) => fc.oneof({ arbitrary: cell, weight: 4 }, { arbitrary: fc.constant(''), weight: 1 });
  const row = fc.tuple(blankAtTimes(name), blankAtTimes(fc.constant('2024-03-14')), blankAtTimes(amount), amount);
  fc.assert(
    fc.property(fc.array(row, { minLength: 8, maxLength: 30 }), fc.integer({ min: 2, max: 5 }), (rows, gap) => {
      const table = [['Department', 'Date', 'Cost', 'Net Sales'], ...rows];
      const widths = table[0].map((_, column) => Math.max(...table.map((cells) => cells[column].length)));
      const pad = (cell, column) => (column < 2 ? cell.padEnd(widths[column]) : cell.padStart(widths[column]));
      const lines = table.map((cells) => cells.map(pad).join(' '.repeat(gap)));
      const spans = spansOf(lines.join('\n'));
      expect(lines.map((line) => cellsOf(line, spans))).toEqual(table);
    }),
    { seed: 1, numRuns: 500 },
  );
});
