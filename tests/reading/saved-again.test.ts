import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { type Cell, tableWorkbook } from '../../packages/formats/src/testing/workbook.ts';
import { ROOT } from '../support/index.ts';
import { read } from './read.ts';
import { DATE_STYLES, expected, NUMBER_STYLES, type Saving, save } from './saving.ts';

const [HEADER, ...ROWS] = readFileSync(join(ROOT, 'examples/sales.csv'), 'utf8')
  .trimEnd()
  .split('\n')
  .map((line) => line.split(','));
const cents = (amount: string) => BigInt(Math.round(Number(amount) * 100));
const RIGHT = expected(ROWS.map(([name, day, , amount]) => ({ name, day, cents: cents(amount) })));

async function expectRight(file: Uint8Array) {
  const { totals, dates, counts } = await read(file);
  expect({ totals, dates }).toEqual(RIGHT);
  expect(counts).toMatchObject({ rowsCounted: ROWS.length, rowsSkipped: 0 });
}

const withColumn = (column: number, change: (cell: string) => Cell, rows: Cell[][] = ROWS) =>
  rows.map((row) => row.map((cell, index) => (index === column ? change(cell as string) : cell)));

type Layout = (header: Cell[], rows: Cell[][]) => Cell[][];
const LAYOUTS: Record<string, Layout> = {
  'as it is': (header, rows) => [header, ...rows],
  'under titles': (header, rows) => [['Sales, by department'], ['Printed', '2025-12-31'], [], header, ...rows],
  'under titles padded to its width': (header, rows) => [['Sales 2025', '', '', ''], ['', '', '', ''], header, ...rows],
  'over a total': (header, rows) => [header, ...rows, [], ['Grand Total', '', '', 12_345]],
  'with its header repeated': (header, rows) => [header, ...rows.slice(0, 50), [], header, ...rows.slice(50)],
  'with blank rows': (header, rows) => [header, ...rows.flatMap((row) => [row, []])],
  'with its columns reversed': (header, rows) => [header, ...rows].map((row) => row.toReversed()),
  'beside empty columns': (header, rows) => [header, ...rows].map((row) => ['', ...row, '', '']),
  'with row numbers': (header, rows) => [['', ...header], ...rows.map((row, index) => [index, ...row])],
  'in upper case': (header, rows) =>
    withColumn(0, (name) => name.toUpperCase(), [header.map((name) => `${name}`.toUpperCase()), ...rows]),
  'with untidy names': (header, rows) =>
    withColumn(0, (name) => ` ${name.toLowerCase().replace(' ', '  ')}\u00a0`, [header, ...rows]),
  'with no header and no region': (_, rows) => rows.map((row) => row.toSpliced(2, 1)),
};

describe('examples/sales.csv gives the same totals', () => {
  const table = [HEADER, ...ROWS];
  const asText = (rows: Cell[][]) => rows.map((row) => row.map(String));

  test.each<Saving>([
    { bom: true },
    { charset: 'utf-16le', bom: true, delimiter: '\t', lineEnd: '\r\n' },
    { charset: 'utf-16be', bom: true },
    { charset: 'utf-16le' },
    { charset: 'utf-16be' },
    { delimiter: ';' },
    { delimiter: '|' },
    { delimiter: ';', sepLine: true, bom: true },
    { lineEnd: '\r\n' },
    { lineEnd: '\r' },
    { lineEnd: '\r\r\n' },
    { noFinalLineEnd: true },
    { quoteAll: true },
    { padding: ' ' },
    { quoteAll: true, padding: ' ' },
    { wrapped: true },
    { wrapped: true, quoteAll: true, delimiter: ';' },
    { container: 'gzip' },
    { container: 'zip', charset: 'utf-16le', bom: true },
  ])('saved with %j', (saving) => expectRight(save(table, saving)));

  describe.each([',', ';', '\t'])('separated by %j', (delimiter) => {
    const saving = { delimiter, charset: 'windows-1252' };

    test.each(Object.entries(LAYOUTS))('%s', (_, layout) => expectRight(save(asText(layout(HEADER, ROWS)), saving)));

    test.each(Object.entries(NUMBER_STYLES))('with amounts in the style of %s', (_, spell) =>
      expectRight(save(asText([HEADER, ...withColumn(3, (amount) => spell(cents(amount)))]), saving)),
    );

    test.each(Object.entries(DATE_STYLES))('with dates in the style of %s', (_, spell) =>
      expectRight(save(asText([HEADER, ...withColumn(1, spell)]), saving)),
    );
  });
});

describe('a workbook of it gives the same totals', () => {
  const typed = withColumn(1, (day) => new Date(day), withColumn(3, Number));

  test.each(Object.entries(LAYOUTS))('%s', (_, layout) => expectRight(tableWorkbook(layout(HEADER, typed))));

  test.each([{ date1904: true }, { inline: true }])('saved with %j', (saving) =>
    expectRight(tableWorkbook([HEADER, ...typed], saving)),
  );

  test.each(Object.entries(NUMBER_STYLES))('with some amounts as text in the style of %s', (_, spell) => {
    const asText = withColumn(3, (amount) => spell(cents(amount)), typed);
    return expectRight(tableWorkbook([HEADER, ...typed.map((row, index) => (index % 3 ? row : asText[index]))]));
  });

  test.each(Object.entries(DATE_STYLES))('with dates as text in the style of %s', (_, spell) =>
    expectRight(tableWorkbook([HEADER, ...withColumn(1, spell, withColumn(3, Number))])),
  );
});
