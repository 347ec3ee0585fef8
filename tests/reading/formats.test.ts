// The fixtures are made by remake-formats.ts.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { sourceOf } from '@tallyline/csv';
import { openWorkbook } from '@tallyline/formats';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { filesOf, inShards, outcomeOf, read as resultOf } from '../../packages/engine/src/testing/outcome.ts';
import { zipOf } from '../../packages/formats/src/testing/workbook.ts';
import { outcome, read } from './read.ts';

const FOLDER = join(import.meta.dirname, 'fixtures/formats');
const fixture = (name: string) => readFileSync(join(FOLDER, name));
const named = (prefix: string) => readdirSync(FOLDER).filter((name) => name.startsWith(prefix));
const SEED = Number(process.env.SEED ?? 1);

const QUERIES = [
  {},
  { from: '2024-01-01', period: 'month' },
  { keys: ['Department', 'Region'], measures: ['sum(Sales * Units)', 'min(Sales)', 'count()'], normalize: 'fold' },
  { keys: ['Date'], measures: ['count()'], blankNames: 'keep' },
  { groupBy: 'Note', sum: 'Units', exclude: { Region: 'West' } },
];

async function answer(run: Parameters<typeof outcomeOf>[0]) {
  const { counts, rows, trend, warnings, message } = await outcomeOf(run);
  expect(message).toBeUndefined();
  return { counts: { ...counts, rowsIgnored: 0 }, rows, trend, warnings: warnings.map(({ code }) => code) };
}

describe.each(named('sales-'))('%s', (name) => {
  test.each(QUERIES)("gives its CSV's result for %j", async (options) => {
    const expected = await answer(() => resultOf(fixture('sales.csv'), options));
    expect(expected.counts.rowsCounted).toBeGreaterThan(40);
    expect(await answer(() => resultOf(fixture(name), options))).toEqual(expected);
  });

  test('reads the same in small chunks, in shards and in an archive', async () => {
    const bytes = fixture(name);
    expect(await read(bytes, {}, 61)).toEqual(await read(bytes));
    const expected = await answer(() => resultOf(bytes));
    const packed = [bytes, zipOf({ [name]: bytes }), ...(/json|ml$/.test(name) ? [gzipSync(bytes)] : [])];
    for (const file of packed) expect(await answer(() => inShards(filesOf({ file }), 700))).toEqual(expected);
  });

  test('is corrupt when it is cut short', async () => {
    const bytes = fixture(name);
    for (const share of [0.3, 0.6, 0.9]) {
      expect(await outcome(bytes.subarray(0, Math.floor(share * bytes.length)))).toMatchObject({
        code: 'CORRUPT_FILE',
      });
    }
  });
});

test.each([...named('sales-'), ...named('report-')])('damage to %s gives a result or a coded error', async (name) => {
  const whole = fixture(name);
  const value = fc.oneof(fc.nat(255), fc.constantFrom(0, 0x7f, 0xff, ...Buffer.from('<>"/[]{}9')));
  const change = fc.tuple(fc.noBias(fc.nat(whole.length - 1)), value, fc.constantFrom(1, 1, 4));
  await fc.assert(
    fc.asyncProperty(fc.array(change, { minLength: 1, maxLength: 4 }), async (changes) => {
      const bytes = Buffer.from(whole);
      for (const [at, byte, length] of changes) bytes.fill(byte, at, Math.min(at + length, bytes.length));
      const found = await outcome(bytes);
      expect('code' in found ? found.code : found.counts.totalExact).toMatch(/^([A-Z_]+|-?[\d.]+)$/);
    }),
    { seed: SEED, numRuns: Number(process.env.RUNS ?? 25), endOnFailure: true },
  );
});

describe.each(named('report-').filter((name) => !name.endsWith('.html')))('%s', (name) => {
  test('has its hidden sheet, merged cell, formulas, error and currencies read', async () => {
    const result = await read(fixture(name));
    expect(result).toMatchObject({ totals: { Toys: '30.125', Books: '5' }, rejects: [{ line: 5 }] });
    // LibreOffice does not say which currency a cell has in Excel's XML.
    expect(result.warnings.some(({ code }) => code === 'MIXED_CURRENCIES')).toBe(!name.endsWith('.xml'));
    expect((await read(fixture(name), { sheet: 'Old' })).totals).toEqual({ Toys: '9' });
  });

  test('tells which formula is a sum', async () => {
    const workbook = await openWorkbook(sourceOf(fixture(name)), { maxUnpackedBytes: 1 << 20 });
    const sums = [];
    for await (const rows of workbook.rows(0)) sums.push(...rows.filter(({ formulas }) => formulas?.[2]?.isSum));
    expect(sums.map(({ line }) => line)).toEqual([6]);
  });
});

describe('HTML', () => {
  const HEAD = '<tr><th>Department<th>Sales';
  test.each([
    ['no end tags', `<table>${HEAD}<tr><td>Toys<td>1.5<tr><td>Toys<td>2</table>`, { Toys: '3.5' }],
    [
      'a title and no <html>',
      `<h2>Sales</h2><TABLE>${HEAD}<TR><TD>R&amp;D&nbsp;<TD><b>1,200</b>.50</TABLE>`,
      { 'R&d': '1200.5' },
    ],
    ['a frame around it', `<table><tr><td><table>${HEAD}<tr><td>Toys<td>1</table></td></tr></table>`, { Toys: '1' }],
    ['a table in a cell', `<table>${HEAD}<tr><td><table><tr><td><td>Toys</table><td>1</table>`, { Toys: '1' }],
    [
      'spans',
      `<table>${HEAD}<tr><td rowspan=2>Toys<td>1<tr><td>2<tr><td>Books<td>4</table>`,
      { Toys: '3', Books: '4' },
    ],
    [
      'a script and a break',
      `<table>${HEAD}<tr><td>Pet<br>Care<script>"<td>"</script><td>1</table>`,
      { 'Pet Care': '1' },
    ],
    ["Excel's full values", `<table>${HEAD}<tr><td>Toys<td x:num="1234.567">1.234,57 €</table>`, { Toys: '1234.567' }],
    ['only the end of its body', `<html><body><table>${HEAD}<tr><td>Toys<td>1</body></html>`, { Toys: '1' }],
  ])('with %s is read', async (_, html, totals) => expect((await read(html)).totals).toEqual(totals));

  test('from LibreOffice has its full values and merged cells', async () => {
    expect((await read(fixture('report-libreoffice.html'))).totals).toEqual({ Toys: '30.125', Books: '5' });
  });

  test.each([
    ['declared', '<meta charset="windows-1251">', '\xd7\xe0\xe9', 'Чай'],
    ['first shown late', `<html>${' '.repeat(300_000)}`, 'Caf\xe9', 'Café'],
  ])('may have a charset that is %s', async (_, start, bytes, name) => {
    const html = Buffer.from(`${start}<table>${HEAD}<tr><td>${bytes}<td>1</table>`, 'latin1');
    expect((await read(html)).totals).toEqual({ [name]: '1' });
  });

  test('with no table is refused', async () => {
    expect(await outcome('<!doctype html><p>Sign in</p>')).toMatchObject({ code: 'UNSUPPORTED_FORMAT' });
  });
});

test('a bare stream of Excel 5 records, as PHP scripts write, is read', async () => {
  const record = (type: number, ...body: Buffer[]) => Buffer.concat([words(type, Buffer.concat(body).length), ...body]);
  const words = (...values: number[]) => Buffer.from(Uint16Array.from(values).buffer);
  const label = (row: number, column: number, text: string) =>
    record(0x204, words(row, column, 0, text.length), Buffer.from(text, 'latin1'));
  const number = record(0x203, words(1, 1, 0), Buffer.from(Float64Array.of(0.1 + 0.2).buffer));
  const cells = [number, label(0, 0, 'Department'), label(0, 1, 'Sales'), label(1, 0, 'Caf\xe9')];
  const file = Buffer.concat([record(0x809, words(0, 0x10, 0, 0)), ...cells, record(0x0a)]);
  expect((await read(file)).totals).toEqual({ Café: '0.3' });
});

describe('JSON', () => {
  const toys = (sales: string) => `{"department":"Toys","sales":${sales}}`;
  test.each([
    ['numbers that a float cannot hold', `${toys('12345678901234567.89')}\n${toys('1e-2')}`, '12345678901234567.9'],
    ['a number among texts with a decimal comma', `[${toys('1.234')},${toys('"1.000,5"')}]`, '1001.734'],
    ['an object around its list', `{"tags":["[{"],"result":{"data":[${toys('1')},${toys('2')}]},"page":1}`, '3'],
    ['lists inside its records', `{"department":"Toys","items":[{"sales":9}],"sales":1}\r\n\r\n${toys('2')}`, '3'],
    ['escapes and brackets in texts', `[{"note":"\\"}]\\\\","sales":1,"department":"T\\u006fys"}]`, '1'],
    ['a single record', toys('1.234'), '1.234'],
  ])('with %s is read', async (_, json, total) => {
    for (const chunkBytes of [1, 1000]) {
      expect(await read(json, {}, chunkBytes)).toMatchObject({ totals: { Toys: total }, warnings: [] });
    }
  });

  test('names nested fields by their path, and rejects by the number of their record', async () => {
    const json = '{"shop":{"city":"Oslo"},"sales":1}\n{"shop":null,"sales":2}\n{"shop":{"city":"Oslo"},"sales":[3]}';
    const result = await read(Buffer.from(`\ufeff${json}`, 'utf16le'), { groupBy: 'shop.city' });
    expect(result).toMatchObject({
      totals: { Oslo: '1' },
      rejects: [{ line: 2 }, { line: 3, reason: 'not a number' }],
    });
  });

  test("skips the rows that hold Python's NaN or Infinity", async () => {
    const result = await read([toys('1'), toys('NaN'), toys('-Infinity'), toys('2')].join('\n'));
    expect(result).toMatchObject({ totals: { Toys: '3' }, rejects: [{ line: 2 }, { line: 3 }] });
  });

  test.each([
    [`// March\n[${toys('1')}]`, 'UNSUPPORTED_FORMAT', 'after a comment'],
    [`${toys('1')}\n${toys('')}\n`, 'CORRUPT_FILE', 'record 2'],
    [`${toys('1')}\n${toys('2')}\nnull\n`, 'CORRUPT_FILE', 'follows record 2'],
    [`[${toys('1')},${toys('2')}`, 'CORRUPT_FILE', 'cut short'],
    [`{"sales":[${toys('1')}],"refunds":[${toys('2')}]}`, 'UNSUPPORTED_FORMAT', 'more than one list'],
  ])('%j is %s', async (json, code, says) => {
    expect(await outcome(json)).toEqual({ code, message: expect.stringContaining(says) });
  });
});
