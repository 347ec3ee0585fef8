import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { startProxy, startServe } from '../support/index.ts';
import { describeWith, findOnPath } from '../support/needs.ts';
import { ROOT } from '../support/processes.ts';
import { startSite } from '../support/site.ts';
import { makeSales } from './sales.ts';

const PAGE = `<input type="file"><script type="module">
  import { Tallyline } from '/client.js';
  window.Tallyline = Tallyline;
</script>`;

describeWith(['redis', 'chromium'], 'tallyline/client in a page on another origin', () => {
  test.each([{ resumable: false }, { resumable: true }])(
    'uploads through a cut connection, with progress, and downloads the result: %j',
    async ({ resumable }) => {
      const site = await startSite((response, { url }) =>
        url === '/client.js'
          ? response.setHeader('content-type', 'text/javascript').end(readFileSync(join(ROOT, 'dist/client.js')))
          : response.setHeader('content-type', 'text/html').end(PAGE),
      );
      const serve = await startServe({ API_KEYS: 'ann:ann-key', CORS_ORIGINS: site.url });
      const proxy = await startProxy(serve.url);
      const browser = await chromium.launch({ executablePath: findOnPath('chromium') });
      onTestFinished(() => Promise.all([browser.close(), proxy.stop(), serve.stop()]).then(() => {}));
      const page = await browser.newPage();
      await page.goto(site.url);
      const { file, result } = makeSales(3_000_000);
      await page.setInputFiles('input', { name: 'Café.csv', mimeType: 'text/csv', buffer: file });
      proxy.cutAfter(2_000_000, 'up');

      const seen = await page.evaluate(
        async ([url, resumable]) => {
          const client = new window.Tallyline({ url, apiKey: 'ann-key' });
          const progress = [];
          const [chosen] = document.querySelector('input').files;
          const id = await client.upload(chosen, { resumable, onProgress: (now) => progress.push(now) });
          const { title } = await client.wait(id);
          const { jobs } = await client.jobs();
          return { title, jobs: jobs.length, last: progress.at(-1), csv: await (await client.download(id)).text() };
        },
        [proxy.url, resumable],
      );
      expect(seen).toEqual({
        title: 'Café.csv',
        jobs: 1,
        last: { sent: file.length, total: file.length },
        csv: result,
      });
    },
    120_000,
  );
});
