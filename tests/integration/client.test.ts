import { Readable } from 'node:stream';
import { Tallyline } from '@tallyline/client';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { type Serve, startProxy, startServe } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { makeSales, resultOf } from './sales.ts';

const sales = makeSales(3_000_000);

async function all(rows) {
  const gathered = [];
  for await (const row of rows) gathered.push(row);
  return gathered;
}

describeWith(['redis'], 'tallyline/client', () => {
  let serve: Serve;
  let client: Tallyline;
  beforeAll(async () => {
    serve = await startServe({ API_KEYS: 'ann:ann-key,bob:bob-key' });
    client = new Tallyline({ url: `${serve.url}/`, apiKey: 'ann-key' });
  }, 120_000);
  afterAll(() => serve?.stop());

  test.each([
    ['bytes', () => sales.file],
    ['a string', () => String(sales.file)],
    ['a File', () => new File([sales.file], 'sales.csv')],
    ['a Node stream', () => Readable.from([sales.file])],
    ['a web stream', () => new Blob([sales.file]).stream()],
  ])('uploads %s, with progress', async (_, data) => {
    const sent = [];
    const id = await client.upload(data(), { onProgress: (progress) => sent.push(progress.sent) });
    expect(await resultOf(client, id)).toBe(sales.result);
    expect(sent.at(-1)).toBe(sales.file.length);
  });

  test('refuses a path in place of a file', async () => {
    for (const path of ['sales.csv', 'Q3, final.XLSX', './data/sales', 'C:\\data\\sales']) {
      await expect(client.upload(path)).rejects.toThrow(/is a path.*openAsBlob/);
    }
  });

  test('takes a job option that stands beside `options`, and warns of an unknown one', async () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    const id = await client.upload('Shop,Date,Sales\nA,2025-01-01,1\nA,2025-02-01,2\n', {
      from: '2025-02-01',
      form: 1,
    });
    expect((await client.wait(id)).metrics.totalExact).toBe('2');
    expect(warn.mock.calls).toEqual([[expect.stringContaining('"form" was ignored')]]);
  });

  test('uploads and follows a job with a token, and gives its times and metadata', async () => {
    const { token } = await client.createToken({ maxBytes: sales.file.length });
    const page = new Tallyline({ url: serve.url, apiKey: token, maxStreams: 0 });
    const id = await page.upload(sales.file, { resumable: true, options: { metadata: { user: '7' } } });
    const seen = await all(client.watch(id));
    expect(await resultOf(page, id)).toBe(sales.result);

    const { createdAt, startedAt, endedAt, metadata } = await page.job(id);
    expect([metadata, createdAt <= startedAt, startedAt <= endedAt]).toEqual([{ user: '7' }, true, true]);
    for (const job of seen.filter(({ status }) => status === 'processing')) expect(job.startedAt).toBeGreaterThan(0);
  });

  test('pages, sorts and searches the totals of rows, and reads their trend and rejects', async () => {
    const rows = [
      { department: 'Toys', date: '2025-01-05', sales: '9007199254740993.01' },
      { department: 'Books', date: '2025-02-01', sales: 2 },
      { department: 'Tools', sales: 30 },
      { department: 'Books', date: '2025-02-02', sales: 'lots' },
    ];
    const id = await client.uploadRows(rows, { options: { period: 'month' } });
    const totals = await all(client.totals(id, { limit: 2, sort: '-total' }));
    expect(totals.map(({ totalExact }) => Number(totalExact) < 100 && Number(totalExact))).toEqual([false, 30, 2]);
    expect(totals[0].totalExact).toBe('9007199254740993.01');
    expect((await client.analysis(id, { search: 'to', offset: 1 })).data).toMatchObject([{ department: 'Toys' }]);
    expect((await client.trend(id)).data.map(({ period }) => period)).toEqual(['2025-02', null, '2025-01']);
    expect((await client.rejects(id)).data).toMatchObject([{ line: 5 }]);
    expect(await (await client.download(id, { part: 'rejects' })).text()).toContain('lots');
  });

  test('settles a failed job with a report, and reports the matching rows', async () => {
    const id = await client.upload('Shop,Region,Sales\nA,East,1\nB,West,2\nC,East,4\n', { options: { sum: 'Net' } });
    await expect(client.wait(id)).rejects.toMatchObject({ name: 'JobFailedError', code: 'COLUMN_NOT_FOUND' });
    const options = { groupBy: 'Region', sum: 'Sales', filters: { Shop: ['A', 'C'] } };
    expect(await resultOf(client, await client.report(id, 'totals', { options }))).toMatch(/\nEast,5\n$/);
    const rows = await client.report(id, 'rows', { options });
    await expect(all(client.totals(rows))).rejects.toThrow('download it instead');
    expect(await (await client.download(rows)).text()).toBe('Shop,Region,Sales\nA,East,1\nC,East,4\n');
  });

  test('follows many jobs by one poll, lists them by pages, and deletes them', async () => {
    const bob = new Tallyline({ url: serve.url, apiKey: 'bob-key', maxStreams: 0 });
    const files = [1, 2, 3, 4, 5].map((seed) => makeSales(100, seed));
    const ids = await Promise.all(files.map(({ file }) => bob.upload(file)));
    expect(await Promise.all(ids.map((id) => resultOf(bob, id)))).toEqual(files.map(({ result }) => result));
    const first = await bob.jobs({ limit: 3 });
    const second = await bob.jobs({ cursor: first.nextCursor });
    expect([...first.jobs, ...second.jobs].map(({ id }) => id).sort()).toEqual(ids.toSorted());
    await bob.delete(ids[0]);
    await expect(bob.wait(ids[0])).rejects.toMatchObject({ code: 'JOB_NOT_FOUND' });
    await expect(client.wait(ids[1])).rejects.toMatchObject({ code: 'JOB_NOT_FOUND' });
  });

  test('makes one job of an upload whose reply was lost', async () => {
    const proxy = await startProxy(serve.url);
    onTestFinished(() => proxy.stop());
    proxy.cutAfter(0, 'down');
    const retries = [];
    const through = new Tallyline({ url: proxy.url, apiKey: 'ann-key', onRetry: ({ code }) => retries.push(code) });
    const id = await through.upload(sales.file, { options: { title: 'Once' } });
    expect(retries).toEqual(['NETWORK']);
    expect((await client.jobs()).jobs.filter(({ title }) => title === 'Once')).toMatchObject([{ id }]);
  });

  test('hears a refusal that comes before a large body has been sent', async () => {
    const stranger = new Tallyline({ url: serve.url, apiKey: 'wrong' });
    await expect(stranger.upload(Buffer.alloc(50_000_000))).rejects.toMatchObject({ code: 'UNAUTHORIZED' });
  });
});
