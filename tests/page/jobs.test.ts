import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { type Serve, scratchFolder, startProxy, startServe, until } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import {
  button,
  card,
  choose,
  drag,
  eventually,
  fetchLink,
  figure,
  heading,
  history,
  totals,
  useChromium,
} from './browser.ts';
import { csv, heldLink, manyRows, SALES } from './samples.ts';

const KEYS = { north: 'the-key-of-the-north', south: 'the-key-of-the-south' };

describeWith(['redis', 'chromium'], 'bringing data and following jobs', () => {
  const open = useChromium();
  let serve: Serve;
  beforeAll(async () => {
    serve = await startServe({ OUTBOUND_ALLOW_HOSTS: '127.0.0.1' });
  });

  async function openThroughProxy() {
    const proxy = await startProxy(serve.url);
    onTestFinished(() => proxy.stop());
    // A cut upload may store its last bytes after the next has asked how far it came, which tus answers with a 409.
    const page = await open(proxy.url, { provoked: /net::ERR_|status of 409/ });
    await history(page).getByRole('status').waitFor({ state: 'detached' });
    return { proxy, page };
  }
  const listed = async (query = '') => (await (await fetch(`${serve.url}/api/jobs?${query}`)).json()).jobs;

  test('rows are typed, pasted, removed and added up, by keyboard', async () => {
    const page = await open(serve.url, { permissions: ['clipboard-read', 'clipboard-write'] });
    await page.getByRole('radio', { name: 'Type or paste' }).check();
    await page.getByLabel('Name', { exact: true }).fill('Market day');
    await page.getByLabel('Department, row 1').focus();
    for (const cell of ['Toys', '2025-05-17']) {
      await page.keyboard.type(cell);
      await page.keyboard.press('Tab');
    }
    await page.keyboard.type('0.1\n');
    const copied = 'Department\tSales\r\nToys\t0.2\r\nMistake\t9\r\nGarden\t$1,000.00\r\n';
    await page.evaluate((text) => navigator.clipboard.writeText(text), copied);
    await page.keyboard.press('ControlOrMeta+V');
    await page.getByLabel('Sales, row 4').waitFor();
    await button(page, 'Remove row 3').press('Enter');
    await button(page, 'Add a row').press('Enter');
    await page.keyboard.type('Books');
    await button(page, 'Add it up').press('Enter');
    expect(await page.getByRole('alert').innerText()).toBe('Row 4 needs a sales figure.');
    await page.keyboard.type('5');
    await button(page, 'Add it up').press('Enter');

    await heading(page, 'Market day').waitFor();
    await eventually(() => totals(page)).toEqual([
      'Garden | 1,000.00 | 99.5% | 1 | –',
      'Books | 5.00 | 0.5% | 1 | –',
      'Toys | 0.30 | <0.1% | 2 | May 17, 2025',
    ]);
    await page.goBack();
    expect(await page.getByLabel('Department, row 4').inputValue()).toBe('Books');
  });

  test('twenty dropped files all finish, and an empty one says why it cannot', async () => {
    const numbers = Array.from({ length: 20 }, (_, at) => at + 1);
    const page = await open(serve.url);
    await drag(page, 'drop', {
      ...Object.fromEntries(numbers.map((n) => [`${n}.csv`, csv(`Toys,,${n}`)])),
      'none.csv': '',
    });
    await eventually(() => card(page, 'Your files').getByRole('listitem').allTextContents()).toEqual([
      ...numbers.map((n) => `${n}.csvTotal ${n}`),
      'none.csvThis file is empty.',
    ]);
  });

  test('more running jobs than a browser has connections all report back', async () => {
    const link = await heldLink();
    const body = JSON.stringify({ url: link.url, title: 'One of twelve' });
    for (let count = 0; count < 12; count++) {
      await fetch(`${serve.url}/api/upload/url`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body,
      });
    }
    const page = await open(serve.url);
    await eventually(() => button(page, 'Cancel One of twelve').count()).toBe(12);
    await choose(page, { 'meanwhile.csv': SALES });
    await eventually(() => figure(page, 'Grand total')).toBe('1,600.00');
    link.finish();
    await eventually(() => page.getByRole('link', { name: 'One of twelve Total 200,000' }).count()).toBe(12);
  });

  test('a job is picked up after a reload, and after a lost connection', async () => {
    const [{ proxy, page }, link] = await Promise.all([openThroughProxy(), heldLink()]);
    await fetchLink(page, link.url);
    await heading(page, /^Adding up/).waitFor();
    await page.reload();
    await heading(page, /^Adding up/).waitFor();
    proxy.refuse();
    await page.getByText('The connection was lost.').waitFor();
    link.finish();
    await until('the job to end unseen', async () => (await listed())[0].status === 'completed');
    proxy.restore();
    expect(await figure(page, 'Grand total')).toBe('200,000');
    await page.getByText('The connection was lost.').waitFor({ state: 'detached' });
  });

  test('a running job is cancelled', async () => {
    const [page, link] = await Promise.all([open(serve.url), heldLink()]);
    await fetchLink(page, link.url);
    await heading(page, /^Adding up/).waitFor();
    await button(page, 'Cancel').click();
    await heading(page, 'Cancelled').waitFor();
    expect(await history(page).getByRole('link').first().innerText()).toContain('Cancelled');
    expect((await listed())[0].status).toBe('cancelled');
  });

  test('an upload shows its progress, and leaves no job when cancelled', async () => {
    const { proxy, page } = await openThroughProxy();
    proxy.hangAfter(1_000_000, 'up');
    await choose(page, { 'slow.csv': manyRows(1_000_000) });
    const files = card(page, 'Your files');
    await files.getByText(/^Sent [\d.]+ [KM]B of 18 MB$/).waitFor();
    await Promise.all([page.waitForEvent('requestfailed'), button(files, 'Cancel slow.csv').click()]);
    await files.waitFor({ state: 'detached' });
    proxy.restore();
    await choose(page, { 'next.csv': SALES });
    await figure(page, 'Grand total');
    expect((await listed()).map((job) => job.title)).not.toContain('slow.csv');
  });

  test('a large upload that a reload cut short carries on when the file is brought again', async () => {
    const path = join(scratchFolder(), 'large.csv');
    writeFileSync(path, manyRows(2_000_000));
    const { proxy, page } = await openThroughProxy();
    page.on('dialog', (dialog) => dialog.accept());
    // Chromium does not wait for a page that is slow to leave, so nothing may depend on what is done then.
    await page.evaluate(() =>
      addEventListener('pagehide', () => {
        for (const end = Date.now() + 3000; Date.now() < end; );
      }),
    );
    const bring = async () => {
      const patch = page.waitForRequest((request) => request.method() === 'PATCH');
      await page.locator('input[type=file]').setInputFiles(path);
      return patch;
    };
    proxy.hangAfter(20_000_000, 'up');
    const upload = (await bring()).url().replace(proxy.url, serve.url);
    await until('a good part of the file to be stored', async () => {
      const { headers } = await fetch(upload, { method: 'HEAD', headers: { 'tus-resumable': '1.0.0' } });
      return Number(headers.get('upload-offset')) > 10_000_000;
    });
    await page.goto('about:blank');
    proxy.cut();
    proxy.restore();
    await page.goto(proxy.url);
    expect(Number((await bring()).headers()['upload-offset'])).toBeGreaterThan(10_000_000);
    expect(await figure(page, 'Grand total')).toBe('2,000,000');
  });

  test('a large file is a new job each time it is brought, while it is being sent and after', async () => {
    const path = join(scratchFolder(), 'again.csv');
    writeFileSync(path, manyRows(2_000_000));
    const { proxy, page } = await openThroughProxy();
    const bring = () => page.locator('input[type=file]').setInputFiles(path);
    const jobs = async () => (await listed()).filter((job) => job.title === 'again.csv').length;
    proxy.hangAfter(1_000_000, 'up');
    await Promise.all([page.waitForRequest((request) => request.method() === 'PATCH'), bring()]);
    await bring();
    await eventually(() => button(card(page, 'Your files'), 'Cancel again.csv').count()).toBe(2);
    proxy.restore();
    await eventually(() => card(page, 'Your files').getByText('Total 2,000,000').count()).toBe(2);
    expect(await jobs()).toBe(2);
    await bring();
    await eventually(jobs).toBe(3);
  });

  test('history pages, every job has an address, Back works, and deleting asks first', async () => {
    const { url } = await startServe();
    const ids: string[] = [];
    for (let n = 1; n <= 22; n++) {
      const reply = await fetch(`${url}/api/upload?title=Week ${n}`, { method: 'POST', body: csv(`Toys,,${n}`) });
      ids.push((await reply.json()).jobId);
    }
    const page = await open(`${url}/#/jobs/${ids[0]}`, { provoked: /404/ });
    const links = history(page).getByRole('link');
    expect(await figure(page, 'Grand total')).toBe('1');
    await eventually(() => links.count()).toBe(20);
    await button(page, 'Show older').click();
    await eventually(() => links.count()).toBe(22);
    await links.filter({ hasText: 'Week 22' }).click();
    await eventually(() => figure(page, 'Grand total')).toBe('22');
    await page.goBack();
    await eventually(() => figure(page, 'Grand total')).toBe('1');

    const status = async () => (await fetch(`${url}/api/analysis/${ids[0]}`)).status;
    await button(page, 'Delete Week 1').press('Enter');
    await page.getByRole('dialog').press('Escape');
    await eventually(() => page.locator(':focus').getAttribute('aria-label')).toBe('Delete Week 1');
    expect(await status()).toBe(200);
    await page.keyboard.press('Enter');
    await button(page, 'Delete').click();
    await button(page, 'Choose files').waitFor();
    await eventually(() => links.count()).toBe(21);
    expect(await status()).toBe(404);
    await page.goto(`${url}/#/jobs/${ids[0]}`);
    await page.reload();
    await heading(page, 'This analysis is not here').waitFor();
  });

  test('a key is asked for, checked, kept and forgotten', async () => {
    const { url } = await startServe({ API_KEYS: `north:${KEYS.north},south:${KEYS.south}` });
    const page = await open(url, { provoked: /401/ });
    const enter = async (key: string) => {
      await page.getByLabel('API key').fill(key);
      await button(page, 'Continue').click();
    };
    await enter('not-the-key');
    expect(await page.getByRole('alert').innerText()).toBe('That key was not accepted.');
    await enter(KEYS.north);
    await history(page).waitFor();
    await choose(page, { 'north.csv': SALES });
    await figure(page, 'Grand total');
    await page.reload();
    await eventually(() => figure(page, 'Grand total')).toBe('1,600.00');
    expect(await page.evaluate(() => localStorage.length)).toBe(0);

    await page.getByRole('link', { name: 'New analysis' }).click();
    await button(page, 'Forget my key').click();
    await enter(KEYS.south);
    await history(page).getByText('Files you add up will be kept here.').waitFor();
  });
});
