import { expect, test } from 'vitest';
import { read } from '../reading/read.ts';

const NAMELESS = 'Shop,Sales\n,1\nNorth,20\n,300\nSouth,4000\n ,50000\n';

test.each([
  ['skip', { North: '20', South: '4000' }, 3],
  ['keep', { '': '50301', North: '20', South: '4000' }, 0],
  ['fill', { North: '320', South: '54000' }, 1],
])('blankNames=%s', async (blankNames, totals, rowsSkipped) => {
  expect(await read(NAMELESS, { blankNames })).toMatchObject({ totals, counts: { rowsSkipped } });
});

test('"" matches a blank cell, and a filter sees a filled name', async () => {
  expect((await read(NAMELESS, { blankNames: 'keep', filters: { Shop: '' } })).totals).toEqual({ '': '50301' });
  expect((await read(NAMELESS, { exclude: { Shop: ['', 'south'] } })).counts).toMatchObject({
    totalExact: '20',
    rowsFiltered: 4,
    rowsSkipped: 0,
  });
  expect((await read(NAMELESS, { blankNames: 'fill', filters: { Shop: 'North' } })).totals).toEqual({ North: '320' });
});

test('fold joins spellings under the first', async () => {
  const names = ['IT', 'it', 'ＩＴ', 'R&D', 'r&d', 'Kids’  Wear', "kids' wear", 'İZMİR', 'izmir', 'Isparta', 'ısparta'];
  const { totals } = await read(`Department,Sales\n${names.map((name) => `${name},1\n`).join('')}`, {
    normalize: 'fold',
  });
  expect(totals).toEqual({ IT: '3', 'R&D': '2', 'Kids’ Wear': '2', İZMİR: '2', Isparta: '2' });
});

test.each([
  ['title', ['#1 A-b', '3m Co.', 'A B', "O'neil", 'Sku_1/x']],
  ['none', ['#1 a-B', '3M co.', 'A  B', "O'Neil", 'SKU_1/x', 'a b']],
])('plain and other names are spelled alike under %s', async (normalize, expected) => {
  const rows = ['SKU_1/x', '"3M co."', '#1 a-B', 'A  B', 'a b ', "O'Neil"].map((name) => `${name},1\n`).join('');
  const { totals } = await read(`Department,Sales\n${rows.repeat(20)}`, { normalize });
  expect(Object.keys(totals)).toEqual(expected);
});

test('negate turns the sign before min and max are taken', async () => {
  const file = 'Shop,Type,Amount\nA,sale,5\nA,refund,7\nA,sale,3\n';
  const measures = ['sum(Amount)', 'min(Amount)', 'max(Amount)', 'mean(Amount + 1)', 'count()'];
  const { counts } = await read(file, { keys: ['Shop'], measures, negate: { Type: 'refund' } });
  expect(counts.values).toEqual(['1', '-7', '5', '0.6666666667', '3']);
});

test('each column has its own decimal mark, and one with no evidence follows the others', async () => {
  const file = 'Shop;Net;Rate;Fee\nA;1.200,50;0.25;1,500\n';
  const values = async (measures) => (await read(file, { keys: ['Shop'], measures })).counts.values;
  expect(await values(['sum(Net * Rate)'])).toEqual(['300.125']);
  expect(await values(['sum(Net)', 'sum(Fee)'])).toEqual(['1200.5', '1.5']);
});

test('a row is skipped for all measures, with its reason', async () => {
  const large = '9'.repeat(20);
  const file = `Shop,A,B\nx,2,3\nx,5,n/a\nx,,\nx,${large},${large}\nx,7,\n`;
  const { counts, rejects } = await read(file, { keys: ['Shop'], measures: ['sum(A)', 'sum(A * B)', 'sum(B + 1)'] });
  expect(counts.values).toEqual(['9', '6', '4']);
  expect(rejects).toMatchObject([
    { line: 3, reason: 'not a number', column: 'B' },
    { line: 4, reason: 'no number' },
    { line: 5, reason: 'a product is over 38 digits' },
  ]);
});

test('a sum of many large amounts stays exact past 64 bits', async () => {
  const rows = 'a,999999999999.9999\nb,-999999999999.9999\n'.repeat(20_000);
  const { totals } = await read(`Department,Sales\n${rows}a,0.00001\n`);
  expect(totals).toEqual({ A: '19999999999999998.00001', B: '-19999999999999998' });
});
