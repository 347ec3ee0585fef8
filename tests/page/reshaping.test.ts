import type { Page } from 'playwright-core';
import { beforeAll, expect, test } from 'vitest';
import { type Serve, startServe } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import {
  bars,
  button,
  card,
  choose,
  download,
  drag,
  eventually,
  figure,
  heading,
  history,
  pick,
  question,
  rowsOf,
  totals,
  useChromium,
  warnings,
} from './browser.ts';
import { CURRENCIES, csv, ORDERS } from './samples.ts';

const BY_LINE = ['Coffee 111.20', 'Tea 19.30', 'Cocoa 4.00'];

/** The whole table, head and foot too. */
const crossTable = (page: Page) =>
  card(page, 'Cross table')
    .locator('tr')
    .evaluateAll((rows) => rows.map((row) => [...row.children].map((cell) => cell.textContent).join(' | ')));
const verdict = (page: Page) => page.locator('dt:text-is("Grand total") ~ .verdict').allInnerTexts();

describeWith(['redis', 'chromium'], 'reshaping a result', () => {
  const open = useChromium();
  let serve: Serve;
  beforeAll(async () => {
    serve = await startServe();
  });

  async function analyse(name: string, content: string) {
    const page = await open(serve.url);
    await choose(page, { [name]: content });
    await heading(page, name).waitFor();
    return page;
  }

  test('an export is charted with no click, matched to its own total, and shown as it was read', async () => {
    const page = await analyse('orders.csv', ORDERS);
    await heading(page, 'Total by Product line').waitFor();
    await eventually(() => bars(page)).toEqual(BY_LINE);
    expect(await verdict(page)).toEqual(['Matches the file’s own total on line 10']);

    const file = card(page, 'Your file');
    await eventually(async () => (await rowsOf(file)).map((row) => row.split(' | ', 2).join(' '))).toEqual([
      '1Title Orders of the spring quarter',
      '3Header Invoice ID',
      ...[1, 2, 3, 4, 5, 6].map((order) => `${order + 3} A-10${order}`),
      '10Total Total',
    ]);
    expect(await file.locator('thead th:has(.use)').allTextContents()).toEqual([
      'Grouped byProduct line',
      'DateDate',
      'FigureTotal',
    ]);

    await choose(page, { 'short.csv': csv('Toys,2025-01-15,100', 'Garden,2025-01-16,20', 'Grand total,,150.25') });
    await eventually(() => verdict(page)).toEqual(['30.25 less than the file’s own total of 150.25 on line 4']);
  });

  test('the heading, a filter and a bar all work by keyboard', async () => {
    const page = await analyse('keys.csv', ORDERS);
    const focused = async () => (await page.locator(':focus').innerText()).split('\n')[0];
    const press = async (...keys: string[]) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await button(question(page), 'Product line').press('Enter');
    await eventually(focused).toBe('Product line');
    expect(await page.getByRole('menuitemradio', { name: 'City' }).innerText()).toMatch(/Leeds\s+·\s+York/);
    await press('Escape');
    await page.getByRole('menu').waitFor({ state: 'hidden' });
    await press('Enter');
    await eventually(() => page.locator(':focus').getAttribute('role')).toBe('menuitemradio');
    await press('ArrowDown', 'Enter');
    await eventually(() => bars(page)).toEqual(['Leeds 110.70', 'York 23.80']);
    expect(await focused()).toBe('City');

    await card(page, 'Your file').getByText('A-101').waitFor();
    await press('Tab', 'Tab', 'Tab', 'Enter');
    await eventually(focused).toBe('A range of dates…');
    await press('p', 'Enter');
    await page.getByRole('checkbox', { name: 'Coffee' }).press('Space');
    await press('Enter');
    await eventually(() => bars(page)).toEqual(['Leeds 96.70', 'York 14.50']);
    await page.getByRole('button', { name: /^York/ }).press('Enter');
    await eventually(() => figure(page, 'Grand total')).toBe('14.50');
  });

  test('figures are picked, and two keys give stacked bars and a cross table', async () => {
    const page = await analyse('figures.csv', ORDERS);
    await pick(page, 'Total', 'Quantity × Unit price');
    await heading(page, 'Quantity × Unit price by Product line').waitFor();
    await eventually(() => bars(page)).toEqual(BY_LINE);
    await pick(page, 'Add a figure', 'Average, multiply or subtract…');
    await page.getByRole('radio', { name: 'Average' }).check();
    await page.getByLabel('Of', { exact: true }).selectOption('Quantity');
    await button(page, 'Show it').click();
    await eventually(() => totals(page)).toEqual([
      'Coffee | 111.20 | 4.67 | 3 | May 28, 2025',
      'Tea | 19.30 | 3.50 | 2 | Mar 20, 2025',
      'Cocoa | 4.00 | 1.00 | 1 | May 16, 2025',
    ]);
    expect(await figure(page, 'Average Quantity')).toBe('3.67');
    await page.getByRole('radio', { name: 'Average Quantity' }).check();
    await eventually(() => bars(page)).toEqual(['Coffee 4.67', 'Tea 3.50', 'Cocoa 1.00']);
    expect(await card(page, 'Share of the total').count()).toBe(0);

    await pick(page, 'Split by', 'City');
    await eventually(() => crossTable(page)).toEqual([
      'Product line | Leeds | York | Total',
      'Coffee | 96.70 | 14.50 | 111.20',
      'Tea | 10.00 | 9.30 | 19.30',
      'Cocoa | 4.00 | – | 4.00',
      'Total | 110.70 | 23.80 | 134.50',
    ]);
    const segments = page.getByRole('button', { name: /^Coffee/ }).locator('.gains > *');
    const drawn = await segments.evaluateAll((all) => all.map((one) => [one.title, one.clientWidth] as const));
    expect(drawn.map(([title]) => title)).toEqual(['Leeds: 96.70', 'York: 14.50']);
    expect(drawn[0][1] / drawn[1][1]).toBeCloseTo(96.7 / 14.5, 0);
    expect((await download(page, 'Download totals')).lines.slice(0, 2)).toEqual([
      'Product line,City,Quantity × Unit price,Average Quantity',
      'Cocoa,Leeds,4,1',
    ]);
  });

  test('a bar narrows, values are ticked, Back undoes, and the views stay under their file', async () => {
    const page = await analyse('views.csv', ORDERS);
    await page.getByRole('button', { name: /^Coffee/ }).click();
    await heading(page, 'Total by City').waitFor();
    await eventually(() => bars(page)).toEqual(['Leeds 96.70', 'York 14.50']);
    await page.goBack();
    await eventually(() => bars(page)).toEqual(BY_LINE);

    await pick(page, 'Filter', 'City');
    await eventually(() => page.getByRole('dialog').getByRole('listitem').allTextContents()).toEqual([
      'Leeds4 rows',
      'York2 rows',
    ]);
    await page.getByRole('radio', { name: 'Leave out' }).check();
    await page.getByRole('checkbox', { name: 'York' }).check();
    await button(page, 'Apply').click();
    await eventually(() => bars(page)).toEqual(['Coffee 96.70', 'Tea 10.00', 'Cocoa 4.00']);
    // Leaving out on a second column must drop the rows that match either.
    await pick(page, 'Filter', 'Product line');
    await page.getByRole('checkbox', { name: 'Tea' }).check();
    await page.getByRole('radio', { name: 'Leave out' }).check();
    await button(page, 'Apply').click();
    await eventually(() => bars(page)).toEqual(['Coffee 96.70', 'Cocoa 4.00']);
    await pick(page, 'Filter', 'A range of dates…');
    await page.getByLabel('First day').fill('2025-05-01');
    await page.keyboard.press('Enter');
    await eventually(() => bars(page)).toEqual(['Coffee 56.70', 'Cocoa 4.00']);
    await button(page, 'Undo: From May 1, 2025').click();
    await eventually(() => bars(page)).toEqual(['Coffee 96.70', 'Cocoa 4.00']);

    // The last view had been made before, and the lists of values are gone.
    const stored = async () => (await (await fetch(`${serve.url}/api/jobs`)).json()).jobs;
    await eventually(async () => (await stored()).filter(({ title }) => title === 'views.csv').length).toBe(5);
    await eventually(() => history(page).getByRole('link', { name: 'views.csv' }).allTextContents()).toEqual([
      'views.csv5 views',
    ]);
    await button(page, 'List the counted rows').click();
    const lines = ORDERS.split('\n');
    expect((await download(page, 'Download rows')).lines).toEqual([2, 5, 7, 8].map((at) => lines[at]));
    await history(page).getByRole('link', { name: 'Total by City Product line is Coffee' }).click();
    await eventually(() => figure(page, 'Grand total')).toBe('111.20');

    await button(page, 'Delete views.csv').click();
    await button(page, 'Delete').click();
    await eventually(async () => (await stored()).map(({ title }) => title)).not.toContain('views.csv');
  });

  test('mixed currencies are said beside the total, and split by one click', async () => {
    const page = await analyse('abroad.csv', CURRENCIES);
    await eventually(() => verdict(page)).toEqual(['Mixes USD and €, not converted']);
    await history(page).getByRole('link', { name: 'abroad.csv Sales by Department' }).waitFor();
    await button(page, 'Split by currency').click();
    await eventually(() => crossTable(page)).toEqual([
      'Department | USD | EUR',
      'Toys | 20.00 | 10.50',
      'Garden | 1.25 | 7.00',
      'Total | 21.25 | 17.50',
    ]);
    expect([await figure(page, 'Total in EUR'), await figure(page, 'Total in USD')]).toEqual(['17.50', '21.25']);
    expect(await page.getByRole('main').innerText()).not.toMatch(/38\.75|30\.50/);
  });

  test('debits, another table and blank names each have their button', async () => {
    const page = await analyse('bank.csv', 'Category,Type,Amount\nRent,Debit,500\nFees,Credit,800\nFees,Debit,50\n');
    expect(await warnings(page).innerText()).not.toContain('negate');
    await button(page, 'Count debits as negative').click();
    await eventually(() => bars(page)).toEqual(['Fees 750', 'Rent −500']);

    await choose(page, {
      'two.csv': 'Department,Sales\nToys,5\nGarden,7\nBooks,1\n\nClerk,Shift,Hours\nAnn,Early,8\nBob,Late,6\n',
    });
    await eventually(() => bars(page)).toEqual(['Garden 7', 'Toys 5', 'Books 1']);
    await button(page, 'Use the other table').click();
    await eventually(() => figure(page, 'Grand total')).toBe('14');

    await choose(page, { 'gaps.csv': csv('Toys,2025-01-15,1', ',2025-01-16,20', 'Garden,2025-01-17,300') });
    await button(page, 'Count them as (blank)').click();
    await eventually(() => bars(page)).toEqual(['Garden 300', '(blank) 20', 'Toys 1']);
    await page.goBack();
    await button(page, 'Take the name above').click();
    await eventually(() => bars(page)).toEqual(['Garden 300', 'Toys 21']);
  });

  test('files that are dropped together, or ticked later, give one total and a total by file', async () => {
    const page = await open(serve.url);
    await drag(page, 'drop', {
      'north.csv': csv('Toys,2025-01-15,0.1', 'Garden,2025-01-16,5'),
      'south.csv': csv('TOYS,2025-02-15,0.2'),
      'west.csv': csv('Garden,2025-03-15,70'),
    });
    await button(page, 'One total').click();
    await eventually(() => bars(page)).toEqual(['Garden 75.00', 'Toys 0.30']);
    await pick(page, 'Split by', 'File');
    await eventually(() => crossTable(page)).toContain('Total | 70.00 | 5.10 | 0.20 | 75.30');

    await button(page, 'Combine files').click();
    for (const name of ['south.csv', 'west.csv']) await page.getByRole('checkbox', { name, exact: true }).check();
    await button(page, 'By file').click();
    await heading(page, 'Number of Sales by File').waitFor();
    await eventually(() => bars(page)).toEqual(['west.csv 70.00', 'south.csv 0.20']);
  });

  test('a setting goes back to Automatic, even one that the upload itself had', async () => {
    const reply = await fetch(`${serve.url}/api/upload?charset=windows-1252`, { method: 'POST', body: csv('Café,,5') });
    const page = await open(`${serve.url}/#/jobs/${(await reply.json()).jobId}`);
    await eventually(() => figure(page, 'Text encoding')).toBe('windows-1252');
    await button(page, 'Settings').click();
    await page.getByLabel('Text encoding').fill('');
    await page.keyboard.press('Enter');
    await eventually(() => bars(page)).toEqual(['Café 5']);
    expect(await figure(page, 'Text encoding')).toBe('utf-8');
  });
});
