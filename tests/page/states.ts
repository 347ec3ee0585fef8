import type { Page } from 'playwright-core';
import type { TcpProxy } from '../support/index.ts';
import { button, card, choose, drag, fetchLink, heading, history, pick, question } from './browser.ts';
import {
  CURRENCIES,
  csv,
  FAULTY,
  heldLink,
  manyDepartments,
  manyRows,
  ORDERS,
  PICTURE,
  SALES,
  UNCLEAR_DATES,
  UNCLEAR_NUMBERS,
} from './samples.ts';

interface Tour {
  page: Page;
  /** Stands between the page and the service. */
  proxy: TcpProxy;
  key: string;
  /** Names the state that the page is now in. */
  look(state: string): Promise<void>;
}

const charted = (page: Page) => card(page, 'Trend over time').locator('.recharts-bar-rectangle path').first().waitFor();

async function signIn(page: Page, key: string): Promise<void> {
  await page.getByLabel('API key').fill(key);
  await button(page, 'Continue').click();
  await history(page).waitFor();
}

/** Walks that between them reach every state of the page. Each begins at the key prompt. */
export const TOURS: Record<string, (tour: Tour) => Promise<void>> = {
  async starting({ page, key, look }) {
    await page.getByLabel('API key').fill('wrong');
    await button(page, 'Continue').click();
    await page.getByRole('alert').waitFor();
    await look('key');
    await signIn(page, key);
    await history(page).getByText('will be kept here').waitFor();
    await look('start');
    await drag(page, 'dragenter', { 'sales.csv': SALES });
    await look('dragging');
    await drag(page, 'dragleave', { 'sales.csv': SALES });
    await fetchLink(page, 'ftp://127.0.0.1/sales.csv');
    await page.getByRole('alert').waitFor();
    await look('link');
    await page.getByRole('radio', { name: 'Type or paste' }).check();
    await page.getByLabel('Department, row 2').fill('Garden');
    await button(page, 'Add it up').click();
    await look('editor');
  },

  async reading({ page, key, look }) {
    await signIn(page, key);
    await button(page, 'Try an example').click();
    await charted(page);
    await look('result');
    await button(page, 'Settings').click();
    await look('settings');
    await page.keyboard.press('Escape');
    await button(page, 'List the counted rows').click();
    await button(page, 'Download rows').waitFor();
    await look('rows');
  },

  async reshaping({ page, key, look }) {
    await signIn(page, key);
    await choose(page, { 'Spring orders.csv': ORDERS });
    await button(question(page), 'Product line').click();
    await page.getByRole('menuitemradio', { name: 'City' }).waitFor();
    await look('menu');
    await page.keyboard.press('Escape');
    await pick(page, 'Add a figure', 'Average, multiply or subtract…');
    await page.getByRole('radio', { name: 'Times' }).check();
    await page.getByRole('radio', { name: 'Average' }).check();
    await look('figure');
    await button(page, 'Show it').click();
    await page.getByText('The charts show').waitFor();
    await pick(page, 'Split by', 'City');
    await card(page, 'Cross table').waitFor();
    await charted(page);
    await look('cross');
    await pick(page, 'Filter', 'City');
    await page.getByRole('checkbox', { name: 'York' }).check();
    await look('filter');
    await page.keyboard.press('Escape');

    await choose(page, { 'Abroad.csv': CURRENCIES });
    await button(page, 'Split by currency').waitFor();
    await button(page, 'Combine files').click();
    await history(page).getByRole('checkbox', { name: 'Abroad.csv' }).check();
    await look('currencies');
    await button(page, 'Split by currency').click();
    await card(page, 'Cross table').waitFor();
    await look('by-currency');
  },

  async awkward({ page, key, look }) {
    await signIn(page, key);
    await choose(page, { 'Week 7, with notes.csv': FAULTY });
    await charted(page);
    await look('skipped');
    const longName = 'Outdoor living and seasonal garden furniture for the northern region';
    await choose(page, {
      [`${longName}.csv`]: `${manyDepartments(1200)}${longName},2025-04-01,2600\nRefunds,2025-05-01,-3100\n`,
    });
    await charted(page);
    await look('long-tail');
    await choose(page, { 'Spring.csv': UNCLEAR_DATES });
    await button(page, 'Day first: 31/12/2025').waitFor();
    await look('no-trend');
    await choose(page, { 'Nothing yet.csv': csv() });
    await heading(page, 'Nothing to add up').waitFor();
    await look('empty');
  },

  async failing({ page, key, look }) {
    await signIn(page, key);
    await choose(page, { 'Berlin.csv': UNCLEAR_NUMBERS });
    await heading(page, 'How are the numbers written?').waitFor();
    await look('question');
    await choose(page, { 'Photo.csv': PICTURE });
    await heading(page, 'This kind of file cannot be read').waitFor();
    await look('failed');
    await button(page, 'Delete Photo.csv').click();
    await look('delete');
    await button(page, 'Delete').click();
    await button(page, 'Choose files').waitFor();
    await page.goto(page.url().replace(/#.*|$/, '#/jobs/unknown'));
    await heading(page, 'This analysis is not here').waitFor();
    await look('missing');
  },

  async waiting({ page, key, look, proxy }) {
    await signIn(page, key);
    await fetchLink(page, (await heldLink()).url);
    await heading(page, /^Adding up/).waitFor();
    await look('running');
    await button(page, 'Cancel').click();
    await heading(page, 'Cancelled').waitFor();
    await look('cancelled');

    proxy.hangAfter(2_000_000, 'up');
    await choose(page, { 'January.csv': SALES, 'The whole year.csv': manyRows(1_000_000), 'Notes.csv': '' });
    await card(page, 'Your files')
      .getByText(/^Sent [\d.]+ MB/)
      .waitFor();
    await look('uploading');
    await button(card(page, 'Your files'), 'Cancel The whole year.csv').click();

    proxy.refuse();
    await page.goto(page.url().replace(/#.*|$/, '#/jobs/unreachable'));
    await page.getByText('The connection was lost.').waitFor();
    await look('offline');
  },
};
