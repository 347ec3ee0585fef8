import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { type Browser, type BrowserContextOptions, chromium, type Locator, type Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, vi } from 'vitest';
import { scratchFolder } from '../support/index.ts';
import { findOnPath } from '../support/needs.ts';

const PATIENCE = { timeout: 45_000 };

// Well over the wait for any one step, so that a failure names its step.
vi.setConfig({ testTimeout: 240_000 });

interface Visit extends BrowserContextOptions {
  /** Console errors that the test provokes, as Chromium logs every refused request. */
  provoked?: RegExp;
}

/**
 * One Chromium for a suite. Each page that it opens fails its test if the console shows an error, which includes
 * any breach of the content security policy.
 */
export function useChromium() {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findOnPath('chromium') });
  });
  afterAll(() => browser?.close());

  return async function open(url: string, { provoked, ...options }: Visit = {}): Promise<Page> {
    const context = await browser.newContext({ locale: 'en-US', viewport: { width: 1440, height: 900 }, ...options });
    context.setDefaultTimeout(PATIENCE.timeout);
    const errors: string[] = [];
    context.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    context.on('weberror', (event) => errors.push(String(event.error())));
    onTestFinished(async () => {
      await context.close();
      expect(errors.filter((error) => !provoked?.test(error))).toEqual([]);
    });
    const page = await context.newPage();
    await page.goto(url);
    return page;
  };
}

export const eventually = <T>(read: () => Promise<T>) => expect.poll(read, PATIENCE);

export const button = (within: Page | Locator, name: string) => within.getByRole('button', { name, exact: true });
export const heading = (page: Page, name: string | RegExp) => page.getByRole('heading', { name, exact: true });
export const card = (page: Page, name: string) => page.getByRole('region', { name, exact: true });
export const history = (page: Page) => page.getByRole('navigation', { name: 'History' });

/** The figure under a label, such as the grand total. */
export const figure = (page: Page, label: string) => page.locator(`dt:text-is("${label}") + dd`).first().innerText();

/** A table's body, with bars between the cells. */
export const rowsOf = (within: Locator) =>
  within
    .locator('tbody tr')
    .evaluateAll((rows) => rows.map((row) => [...row.children].map((cell) => cell.textContent).join(' | ')));

export const totals = (page: Page) => rowsOf(card(page, 'Exact totals'));

/** Each bar's name and figure. */
export const bars = (page: Page) =>
  page
    .locator('.bars li')
    .evaluateAll((items) =>
      items.map((item) =>
        [...item.querySelectorAll('.bar-label, .bar-figure')].map((part) => part.textContent).join(' '),
      ),
    );

export const question = (page: Page) => card(page, 'What is shown');
export const warnings = (page: Page) => page.getByRole('list', { name: 'Warnings' });

/** Opens a menu of the question, by a word of the heading or a button below it, and picks an item. */
export async function pick(page: Page, menu: string, item: string): Promise<void> {
  await button(question(page), menu).click();
  await page.getByRole('menu').getByText(item, { exact: true }).click();
}

export async function choose(page: Page, files: Record<string, string | Uint8Array>): Promise<void> {
  await page.getByRole('link', { name: 'Tallyline' }).click();
  await page.getByRole('radio', { name: 'From a file' }).check();
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), button(page, 'Choose files').click()]);
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  await chooser.setFiles(Object.keys(files).map((name) => join(folder, name)));
}

export async function fetchLink(page: Page, url: string): Promise<void> {
  await page.getByRole('link', { name: 'Tallyline' }).click();
  await page.getByRole('radio', { name: 'From a link' }).check();
  await page.getByLabel('Link to a CSV or Excel file').fill(url);
  await button(page, 'Fetch and add up').click();
}

/** Presses a button, and gives the lines of the file that the browser saves. */
export async function download(page: Page, name: string) {
  const [saved] = await Promise.all([page.waitForEvent('download'), button(page, name).click()]);
  const lines = (await text(await saved.createReadStream())).trim().split(/\r?\n/);
  return { lines, url: saved.url(), name: saved.suggestedFilename() };
}

/** Fires a drag event that carries files, as a file manager would. */
export async function drag(page: Page, type: 'dragenter' | 'dragleave' | 'drop', files: Record<string, string>) {
  const dataTransfer = await page.evaluateHandle((entries) => {
    const transfer = new DataTransfer();
    for (const [name, content] of entries) transfer.items.add(new File([content], name));
    return transfer;
  }, Object.entries(files));
  await page.dispatchEvent('main', type, { dataTransfer });
}
