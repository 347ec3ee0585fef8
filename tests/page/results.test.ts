import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { tableWorkbook } from '../../packages/formats/src/testing/workbook.ts';
import { createBucket, ROOT, type Serve, startServe } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import {
  bars,
  button,
  card,
  choose,
  download,
  eventually,
  figure,
  heading,
  history,
  rowsOf,
  totals,
  useChromium,
  warnings,
} from './browser.ts';
import { csv, FAULTY, manyDepartments, SALES, UNCLEAR_DATES, UNCLEAR_NUMBERS } from './samples.ts';

const SALES_TOTALS = ['Department Name,Total Number of Sales', 'Café,1299.7', 'Garden,300', 'Toys,0.3'];

describeWith(['redis', 'chromium', 'pdftotext'], 'reading a result', () => {
  const open = useChromium();
  let serve: Serve;
  beforeAll(async () => {
    serve = await startServe();
  });

  async function analyse(content: string | Uint8Array, name = 'sales.csv') {
    const page = await open(serve.url);
    await choose(page, { [name]: content });
    await heading(page, name).waitFor();
    return page;
  }

  test('a file becomes figures, three charts and a download', async () => {
    const page = await analyse(SALES);
    await eventually(() => totals(page)).toEqual([
      'Café | 1,299.70 | 81.2% | 2 | Mar 31, 2025',
      'Garden | 300.00 | 18.8% | 1 | Mar 1, 2025',
      'Toys | 0.30 | <0.1% | 2 | Feb 15, 2025',
    ]);
    await eventually(() => figure(page, 'Grand total')).toBe('1,600.00');
    expect(await figure(page, 'Departments')).toBe('3');
    expect(await figure(page, 'Rows counted')).toBe('5');
    expect(await figure(page, 'Time taken')).toMatch(/^[\d.]+ m?s$/);
    await heading(page, 'Number of Sales by Department Name').waitFor();
    await eventually(() => bars(page)).toEqual(['Café 1,299.70', 'Garden 300.00', 'Toys 0.30']);
    const shares = card(page, 'Share of the total');
    await eventually(() => shares.getByRole('listitem').allTextContents()).toEqual([
      'Café81.2%',
      'Garden18.8%',
      'Toys<0.1%',
    ]);
    await eventually(() => shares.locator('.recharts-sector').count()).toBe(3);

    const trend = card(page, 'Trend over time');
    await trend.getByRole('radio', { name: 'Month' }).click();
    await page.keyboard.press('Tab');
    await eventually(() => trend.locator('.tooltip strong').innerText()).toBe('Jan 2025: 1,200.60');
    await page.keyboard.press('ArrowRight');
    await eventually(() => trend.locator('.tooltip strong').innerText()).toBe('Feb 2025: 0.20');

    const saved = await download(page, 'Download totals');
    expect(saved.lines).toEqual(SALES_TOTALS);
    expect(saved.name).toMatch(/^sales.*\.csv$/);
  });

  test('the example takes one click, and prints with its charts but without the controls', async () => {
    const rows = readFileSync(join(ROOT, 'examples/sales.csv'), 'utf8').trim().split('\n').slice(1);
    const cents = rows.reduce((sum, row) => sum + Math.round(Number(row.split(',').at(-1)) * 100), 0);
    const total = (cents / 100).toLocaleString('en-US', { minimumFractionDigits: 2 });
    const page = await open(serve.url, { colorScheme: 'dark' });
    await button(page, 'Try an example').click();
    expect(await figure(page, 'Grand total')).toBe(total);
    await card(page, 'Trend over time').getByText('Jan 2025').waitFor();
    await card(page, 'Exact totals').getByText('Grand total').waitFor();

    const printed = execFileSync('pdftotext', ['-', '-'], { input: await page.pdf(), encoding: 'utf8' });
    for (const wanted of [
      total,
      'Number of Sales by Department Name',
      'Share of the total',
      'Jan 2025',
      'Exact totals',
    ])
      expect(printed).toContain(wanted);
    expect(printed).not.toMatch(/History|Download|Find a department|Split by|Click a bar/);
  });

  test('a workbook is read like any other file', async () => {
    const rows = [
      ['Department', 'Sales'],
      ['Toys', 0.1],
      ['Toys', 0.2],
      ['Garden', 7],
    ];
    const page = await analyse(tableWorkbook(rows), 'sales.xlsx');
    await eventually(() => totals(page)).toEqual(['Garden | 7.00 | 95.9% | 1', 'Toys | 0.30 | 4.1% | 2']);
    expect(await figure(page, 'Sheet')).toBe('Sales');
  });

  test('a total keeps digits that a float would lose, in the marks of the reader', async () => {
    const page = await open(serve.url, { locale: 'de-DE' });
    await choose(page, { 'large.csv': csv('Toys,,9007199254740993.01', 'Toys,,0.01') });
    expect(await figure(page, 'Grand total')).toBe('9.007.199.254.740.993,02');
  });

  test('an ambiguous file is settled by one click, with no second upload', async () => {
    const page = await analyse(UNCLEAR_NUMBERS);
    await heading(page, 'How are the numbers written?').waitFor();
    expect(await page.getByRole('main').innerText()).not.toMatch(/set decimal/i);
    const posts: string[] = [];
    page.on('request', (request) => request.method() === 'POST' && posts.push(new URL(request.url()).pathname));
    await button(page, 'Decimal comma: 1.234,50').click();
    expect(await figure(page, 'Grand total')).toBe('3,734');
    expect(posts).toEqual(['/api/reports/csv']);
  });

  test('unclear dates do not hold up the totals, and one click gives the trend', async () => {
    const page = await analyse(UNCLEAR_DATES);
    expect(await figure(page, 'Grand total')).toBe('3');
    await warnings(page).getByText('do not show their order').waitFor();
    expect(await page.getByRole('main').innerText()).not.toContain('dateOrder');
    await button(page, 'Day first: 31/12/2025').click();
    await card(page, 'Trend over time').getByText('Mar 2025').waitFor();
    await eventually(() => totals(page)).toEqual(['Toys | 3 | 100.0% | 2 | Mar 1, 2025']);
  });

  test('a trend too large for the service does not hold up the totals', async () => {
    const page = await open((await startServe({ MAX_GROUPS: '4' })).url);
    await choose(page, { 'sales.csv': SALES });
    await eventually(() => figure(page, 'Grand total')).toBe('1,600.00');
    await button(page, 'Run it again with a trend').click();
    await heading(page, 'This file is over a limit').waitFor();
  });

  test('skipped rows, warnings and losses are all shown', async () => {
    const page = await analyse(FAULTY);
    expect(await figure(page, 'Grand total')).toBe('74.50');
    await page.getByText('2 rows could not be counted.').waitFor();
    await warnings(page)
      .getByText(/1 row of totals/)
      .waitFor();
    await eventually(() => rowsOf(card(page, 'Skipped rows'))).toEqual([
      expect.stringMatching(/^3 \| .*number.*Number of Sales \| .*ask Sam/i),
      expect.stringMatching(/^4 \| .*Department Name \| /),
    ]);
    await eventually(() => bars(page)).toEqual(['Toys 100.00', 'Garden 20.00', 'Returns −45.50']);
    await page.getByText('Leaves out 1 department below zero (−45.50).').waitFor();
    await page.getByText('Leaves out 1 row without a date (20.00).').waitFor();
    const { lines } = await download(page, 'Download skipped rows');
    expect(lines.map((line) => line.split(',')[0])).toEqual(['line', '3', '4']);
  });

  test('a long tail folds into Other, and the table sorts, searches and pages through all of it', async () => {
    const page = await analyse(manyDepartments(2010));
    const names = async () => (await totals(page)).map((row) => Number(row.slice(5, 10)));
    const run = (first: number, length: number, step: number) => Array.from({ length }, (_, at) => first + at * step);
    await eventually(() => bars(page)).toContain('Other (2,001) 2,003,001');
    await card(page, 'Trend over time').getByText('Other (2,005)').waitFor();
    await eventually(names).toEqual(run(2010, 25, -1));
    await button(page, 'Next page').click();
    await eventually(names).toEqual(run(1985, 25, -1));
    await button(card(page, 'Exact totals'), 'Department Name').click();
    await eventually(names).toEqual(run(1, 25, 1));
    await button(card(page, 'Exact totals'), 'Department Name').click();
    await eventually(names).toEqual(run(2010, 25, -1));
    await button(page, 'Last page').click();
    await eventually(names).toEqual(run(10, 10, -1));
    await page.getByRole('searchbox').fill('shop 0012');
    await eventually(names).toEqual(run(129, 10, -1));
    await page.getByRole('searchbox').fill('toys');
    await page.getByText('No department with “toys” in the name.').waitFor();
  });

  test('names that look like HTML stay text', async () => {
    const tag = '<img src=x onerror=alert(1)>';
    const page = await analyse(csv(`${tag},2025-01-15,5`, '__proto__,2025-02-15,4', 'Toys,,<b>bold</b>'), '<i>.csv');
    const shown = async () => (await totals(page)).map((row) => row.split(' | ')[0].toLowerCase());
    await eventually(shown).toEqual([tag, '__proto__']);
    for (const chart of ['By Department Name', 'Share of the total', 'Trend over time']) {
      await card(page, chart).getByText('<img src=x').waitFor();
    }
    await card(page, 'Skipped rows').getByText('<b>bold</b>').waitFor();
    expect(await page.locator('main :is(img, b, i)').count()).toBe(0);
    expect(await page.title()).toBe('<i>.csv · Tallyline');
  });

  describeWith(['s3'], 'on S3', () => {
    test('downloads come straight from the bucket, for a tenant with a key', async () => {
      const bucket = await createBucket();
      const key = 'a-key-for-the-page-test';
      const page = await open((await startServe({ ...bucket.env, API_KEYS: `shop:${key}` })).url, { provoked: /401/ });
      await page.getByLabel('API key').fill(key);
      await page.keyboard.press('Enter');
      await history(page).waitFor();
      await choose(page, { 'sales.csv': `${SALES}Toys,2025-04-01,East,none\n` });
      const [result, rejects] = [
        await download(page, 'Download totals'),
        await download(page, 'Download skipped rows'),
      ];
      expect(result.lines).toEqual(SALES_TOTALS);
      expect(rejects.lines).toEqual(['line,reason,column,text', expect.stringMatching(/^7,/)]);
      expect([result, rejects].map(({ url }) => new URL(url).origin)).toEqual([bucket.endpoint, bucket.endpoint]);
      await eventually(() => figure(page, 'Grand total')).toBe('1,600.00');
    });
  });
});
