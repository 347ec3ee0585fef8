import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { type Browser, chromium, type Page } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ROOT } from '../support/index.ts';
import { describeWith, findOnPath } from '../support/needs.ts';

declare const csv: typeof import('../../packages/csv/src/library.ts');

const TEXT = 'name;sum\nMen’s Café;1,5\n';
const RECORDS = [{ name: 'Men’s Café', sum: '1,5' }];
const LEGACY = iconv.encode(TEXT, 'windows-1252');

describeWith(['chromium'], 'tallyline/csv in Chromium', () => {
  const routes: Record<string, [headers: Record<string, string>, body: string | Buffer]> = {
    '/': [
      { 'content-type': 'text/html', 'content-security-policy': "default-src 'self'" },
      '<input type="file"><script type="module" src="/main.js"></script>',
    ],
    '/main.js': [{ 'content-type': 'text/javascript' }, "import * as csv from '/csv.js'; window.csv = csv;"],
    '/csv.js': [{ 'content-type': 'text/javascript' }, readFileSync(join(ROOT, 'dist/csv.js'))],
    '/encoded': [
      { 'content-type': 'text/csv; charset=windows-1252', 'content-encoding': 'br' },
      brotliCompressSync(LEGACY),
    ],
    '/gzip': [{}, gzipSync(TEXT)],
    '/large': [{}, gzipSync(`name,sum\n${'Toys,5\n'.repeat(200_000)}`)],
    '/cut': [{}, gzipSync(TEXT).subarray(0, -5)],
    '/members': [{}, Buffer.concat([gzipSync(TEXT), gzipSync('Toys;2\n')])],
  };
  const server = createServer((request, response) => {
    const route = routes[request.url ?? ''];
    if (request.url === '/stalled') response.write(`a\n${'1\n'.repeat(2000)}`);
    else response.writeHead(route ? 200 : 404, route?.[0]).end(route?.[1]);
  });
  let browser: Browser;
  let page: Page;

  beforeAll(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    browser = await chromium.launch({ executablePath: findOnPath('chromium') });
    page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  });

  afterAll(async () => {
    await browser?.close();
    server.closeAllConnections();
    server.close();
  });

  const fetched = (path: string) =>
    page.evaluate(async (url) => csv.parse.toArray(await fetch(url)).catch((error) => error.code), path);

  test.each([
    ['windows-1252', LEGACY, RECORDS],
    ['UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le'), RECORDS],
    ['Shift-JIS', iconv.encode('部門\nおもちゃ\n', 'shift_jis'), [{ 部門: 'おもちゃ' }]],
    ['Korean', iconv.encode('부서\n장난감\n똠양꿍\n', 'cp949'), [{ 부서: '장난감' }, { 부서: '똠양꿍' }]],
  ])('reads a chosen file in %s', async (_, buffer, records) => {
    await page.setInputFiles('input', { name: 'sales.csv', mimeType: 'text/csv', buffer });
    expect(await page.evaluate(() => csv.parse.toArray(document.querySelector('input').files[0]))).toEqual(records);
  });

  test('reads responses, whether fetch or the library unpacks them', async () => {
    expect(await fetched('/encoded')).toEqual(RECORDS);
    expect(await fetched('/gzip')).toEqual(RECORDS);
    expect(await page.evaluate(async () => (await csv.parse.toArray(await fetch('/large'))).length)).toBe(200_000);
  });

  test('never gives part of an archive as the whole', async () => {
    expect(await fetched('/cut')).toBe('CORRUPT_FILE');
    expect(await fetched('/members')).toBe('CORRUPT_FILE');
  });

  test('pipes through ParseStream, and can be left early', async () => {
    const first = await page.evaluate(async () => {
      const records = (await fetch('/large')).body.pipeThrough(new csv.ParseStream({ columns: { sum: Number } }));
      for await (const record of records) return record;
    });
    expect(first).toEqual({ sum: 5 });
  });

  test('aborts a stalled response', async () => {
    const name = await page.evaluate(async () =>
      csv.parse.toArray(await fetch('/stalled'), { signal: AbortSignal.timeout(100) }).catch((error) => error.name),
    );
    expect(name).toBe('TimeoutError');
  });
});
