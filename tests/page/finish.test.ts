import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import axe from 'axe-core';
import type { Page } from 'playwright-core';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { type Serve, startProxy, startServe } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { button, card, eventually, history, useChromium } from './browser.ts';
import { TOURS } from './states.ts';

/** A folder for a picture of every state, in each theme and width. */
const { SCREENSHOTS } = process.env;
const KEY = 'the-key-of-the-tour';
const DESK = { width: 1440, height: 900 };
const PHONE = { width: 390, height: 844 };

async function seriousFaults(page: Page): Promise<string[]> {
  if (!(await page.evaluate('globalThis.axe !== undefined'))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>('axe.run({ resultTypes: ["violations"] })');
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}`));
}

async function inspect(page: Page, state: string): Promise<void> {
  await page.mouse.move(0, 0);
  for (const viewport of [PHONE, DESK]) {
    await page.setViewportSize(viewport);
    await eventually(() => page.evaluate(() => document.documentElement.scrollWidth)).toBe(viewport.width);
    for (const colorScheme of ['dark', 'light'] as const) {
      await page.emulateMedia({ colorScheme });
      const name = `${state}-${viewport.width}-${colorScheme}`;
      // Colours do not depend on the width, so the phone's layout is checked in one theme.
      if (viewport === DESK || colorScheme === 'dark') expect.soft(await seriousFaults(page), name).toEqual([]);
      if (!SCREENSHOTS) continue;
      // Hiding the caret would take an inline style, which the page's policy forbids.
      const fullPage = (await page.locator('dialog, .menu:popover-open').count()) === 0;
      await page.screenshot({ path: join(SCREENSHOTS, `${name}.png`), fullPage, caret: 'initial' });
    }
  }
  if (SCREENSHOTS && (await page.locator('.charts').count()) > 0) {
    await page.pdf({ path: join(SCREENSHOTS, `${state}.pdf`), format: 'A4' });
  }
}

describeWith(['redis', 'chromium'], "the page's finish", () => {
  const open = useChromium();
  const tenants = Object.keys(TOURS);
  let serve: Serve;
  beforeAll(async () => {
    const API_KEYS = [...tenants, 'plain'].map((tenant) => `${tenant}:${KEY}-${tenant}`).join();
    serve = await startServe({ API_KEYS, OUTBOUND_ALLOW_HOSTS: '127.0.0.1' });
  });
  const openSignedIn = (options = {}) =>
    open('about:blank', { extraHTTPHeaders: { authorization: `Bearer ${KEY}-plain` }, ...options });

  test.each(tenants)(
    '%s: axe-core finds nothing serious in either theme, and nothing overflows a phone',
    async (tour) => {
      const proxy = await startProxy(serve.url);
      onTestFinished(() => proxy.stop());
      const page = await open(proxy.url, { provoked: /status of 40[014]|net::ERR_/ });
      await TOURS[tour]({ page, proxy, key: `${KEY}-${tour}`, look: (state) => inspect(page, state) });
    },
  );

  test('the first load is under 200 KB in all, from the service alone, and the chart library comes later', async () => {
    const page = await openSignedIn();
    const scripts: Promise<Buffer>[] = [];
    const others: Promise<Buffer>[] = [];
    const origins = new Set<string>();
    page.on('response', (response) => {
      origins.add(new URL(response.url()).origin);
      const type = response.request().resourceType();
      if (type === 'script') scripts.push(response.body());
      else if (['document', 'stylesheet', 'font', 'image'].includes(type)) others.push(response.body());
    });
    const document = await page.goto(serve.url);
    await button(page, 'Try an example').waitFor();
    await page.evaluate('document.fonts.ready');
    const first = Buffer.concat(await Promise.all(scripts));
    expect(gzipSync(Buffer.concat([first, ...(await Promise.all(others))])).length).toBeLessThan(200_000);
    expect(first.includes('recharts')).toBe(false);

    await button(page, 'Try an example').click();
    await card(page, 'Share of the total').waitFor();
    expect(Buffer.concat(await Promise.all(scripts)).includes('recharts')).toBe(true);
    expect([...origins]).toEqual([serve.url]);
    expect(document?.headers()['content-security-policy']).toMatch(/^(?!.*unsafe).*default-src 'self'/);
  });

  test('on a phone the history opens from the bar, and closes on a choice', async () => {
    const page = await openSignedIn({ viewport: PHONE, isMobile: true, hasTouch: true });
    await page.goto(serve.url);
    await button(page, 'Try an example').tap();
    await card(page, 'Share of the total').waitFor();
    expect(await history(page).isVisible()).toBe(false);
    await button(page, 'History').tap();
    expect(await seriousFaults(page)).toEqual([]);
    if (SCREENSHOTS) await page.screenshot({ path: join(SCREENSHOTS, 'history-390-light.png'), caret: 'initial' });
    await history(page).getByRole('link').first().tap();
    await card(page, 'Share of the total').waitFor();
    expect(await history(page).isVisible()).toBe(false);
  });
});
