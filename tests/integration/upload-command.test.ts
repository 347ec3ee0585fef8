import { existsSync, mkdirSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Tallyline } from '@tallyline/client';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import {
  type Cluster,
  launch,
  runTallyline,
  scratchFolder,
  startCluster,
  startProxy,
  until,
} from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { isolated, TALLYLINE } from '../support/service.ts';
import { makeSales } from './sales.ts';

const MIB = 1024 * 1024;

function folderWith(files: Record<string, string | Buffer>) {
  const cwd = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), content);
  }
  return { cwd, read: (name) => readFileSync(join(cwd, name), 'utf8') };
}

describeWith(['redis'], 'tallyline upload', () => {
  let cluster: Cluster;
  beforeAll(async () => {
    const env = { API_KEYS: 'ann:ann-key,bulk:bulk-key', MAX_PENDING_JOBS: '10' };
    cluster = await startCluster({ store: 'directory', env });
  }, 120_000);
  afterAll(() => cluster?.stop());
  const upload = (cwd, args, key = 'ann-key', url = cluster.url) =>
    runTallyline(['upload', '--url', url, ...args], { cwd, env: { TALLYLINE_API_KEY: key } });

  test('120 files into a service that is refusing with 503 make exactly 120 jobs, all right', async () => {
    const sales = Array.from({ length: 120 }, (_, seed) => ({ name: `shop-${seed}`, ...makeSales(200, seed) }));
    const names = sales.map(({ name }) => `${name}.csv`);
    const { cwd, read } = folderWith(Object.fromEntries(sales.map(({ file }, index) => [names[index], file])));
    await cluster.processor[0].stop();
    // A tenant is refused only once it has its share of the backlog.
    const client = new Tallyline({ url: cluster.url, apiKey: 'bulk-key' });
    const earlier = [];
    for (const { file } of sales.slice(0, 10)) earlier.push(await client.upload(file));
    const running = upload(cwd, ['--concurrency', '16', '--out', 'out', ...names], 'bulk-key');
    await until('refusals', async () => {
      const metrics = await (await fetch(`${cluster.ingest[0].url}/metrics`)).text();
      return Number(/tallyline_refusals_total\{reason="QUEUE_FULL"\} (\d+)/i.exec(metrics)?.[1]) >= 16;
    }).finally(() => cluster.processor[0].start());

    const { code, stderr } = await running;
    expect([code, stderr]).toEqual([0, expect.stringContaining('120 completed, 0 failed')]);
    const { jobs } = await client.jobs({ limit: 1000 });
    const titles = jobs.filter(({ id }) => !earlier.includes(id)).map(({ title }) => title);
    expect(titles.sort()).toEqual(names.toSorted());
    expect(sales.map(({ name }) => read(`out/${name}.totals.csv`))).toEqual(sales.map(({ result }) => result));
  }, 300_000);

  test('goes on past a file that fails, says why, and exits with 1', async () => {
    const files = { 'good.csv': 'Shop,Net\nA,1\nB,2\nA,lots\nB,3\n', 'bad.csv': 'Shop,Gross\nA,1\n', 'empty.csv': '' };
    const { cwd, read } = folderWith(files);
    const flags = ['--group-by', 'Shop', '--sum', 'Net', '--priority', 'low', '--json'];
    const { code, stdout } = await upload(cwd, [...flags, ...Object.keys(files), 'absent.csv']);
    const outcomes = Object.fromEntries(stdout.match(/.+/g).map((line) => [JSON.parse(line).file, JSON.parse(line)]));
    expect(outcomes).toMatchObject({
      'good.csv': { job: { status: 'completed' } },
      'bad.csv': { code: 'COLUMN_NOT_FOUND' },
      'empty.csv': { code: 'EMPTY_UPLOAD' },
      'absent.csv': { error: expect.stringContaining('no such file') },
    });
    expect(code).toBe(1);
    expect(read('good.totals.csv')).toBe('Shop,Total Net\nA,1\nB,5\n');
    expect(read('good.rejects.csv')).toContain('lots');
  });

  test("never saves a result over another file's, or over a file that it was given", async () => {
    const [a, b, c] = [1, 2, 3].map((seed) => makeSales(100, seed));
    const files = { 'a/sales.csv': a.file, 'b/Sales.csv': b.file, 'sales.totals.csv': c.file };
    const { cwd, read } = folderWith(files);
    expect((await upload(cwd, Object.keys(files))).code).toBe(0);
    const names = ['sales-2.totals.csv', 'Sales-3.totals.csv', 'sales.totals.totals.csv', 'sales.totals.csv'];
    expect(names.map(read)).toEqual([a.result, b.result, c.result, String(c.file)]);
  });

  test('run again on *.csv or its folder, replaces its results and does not upload them', async () => {
    const { cwd, read } = folderWith({});
    for (const amount of [1, 2, 3]) {
      writeFileSync(join(cwd, 'a.csv'), `Department,Date,Sales\nToys,2025-01-01,${amount}\nToys,2025-01-01,n/a\n`);
      const { stderr } = await upload(cwd, ['--period', 'year', ...(amount === 3 ? ['.'] : readdirSync(cwd))]);
      expect(stderr).toContain('1 completed, 0 failed');
      expect(readdirSync(cwd)).toEqual(['a.csv', 'a.rejects.csv', 'a.totals.csv', 'a.trend.csv']);
      expect(read('a.totals.csv')).toContain(`Toys,${amount}`);
    }
    expect((await runTallyline(['sum', '.'], { cwd })).stdout).toBe(read('a.totals.csv'));
  });

  test('takes a folder and stdin', async () => {
    const [a, b, c] = [1, 2, 3].map((seed) => makeSales(100, seed));
    const { cwd, read } = folderWith({ 'in/a.csv': a.file, 'in/deep/b.csv': b.file, 'in/.DS_Store': 'x' });
    const args = ['upload', '--url', cluster.url, '--metadata', '{"run":"1"}', '--json', 'in', 'in/a.csv', '-'];
    const { code, stdout } = await runTallyline(args, { cwd, stdin: c.file, env: { TALLYLINE_API_KEY: 'ann-key' } });
    expect([code, stdout.match(/"metadata":\{"run":"1"\}/g).length]).toEqual([0, 3]);
    expect(['a', 'b', 'stdin'].map((name) => read(`${name}.totals.csv`))).toEqual([a.result, b.result, c.result]);
  });

  test('stops at the first sign of a wrong key or option', async () => {
    const names = Array.from({ length: 30 }, (_, index) => `${index}.csv`);
    const { cwd } = folderWith(Object.fromEntries(names.map((name) => [name, 'a,1'])));
    const refused = await upload(cwd, ['--concurrency', '1', ...names], 'wrong');
    expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining('0 completed, 1 failed, 29 not sent') });
    const mistyped = await upload(cwd, ['--period', 'decade', ...names]);
    expect(mistyped).toMatchObject({ stdout: '', stderr: expect.stringContaining('period') });
    expect(mistyped.code).not.toBe(0);
  });

  test('carries a large file on from where a killed run left it', async () => {
    const row = `Toys,1,${'-'.repeat(1016)}\n`;
    const { cwd, read } = folderWith({});
    const writeLarge = (firstRow) => {
      const path = join(cwd, 'large.csv');
      writeFileSync(path, `Department,Sales,Note\n${firstRow.repeat(10 * 1024)}${row.repeat(60 * 1024)}`);
      utimesSync(path, 1, 1);
    };
    writeLarge(row);
    const proxy = await startProxy(cluster.url);
    onTestFinished(() => proxy.stop());
    proxy.hangAfter(50 * MIB, 'up');
    const env = isolated({ TALLYLINE_URL: proxy.url, TALLYLINE_API_KEY: 'ann-key' });
    const first = launch(process.execPath, [TALLYLINE, 'upload', 'large.csv'], { cwd, env });
    await until('most of the file to be sent', () => proxy.bytes.up >= 50 * MIB);
    await first.kill();
    proxy.cut();
    proxy.restore();
    expect(existsSync(join(cwd, 'large.upload'))).toBe(true);

    // With its size and time unchanged it passes for the same file, and the total shows if its start is sent again.
    writeLarge(row.replace('1', '2'));
    expect((await upload(cwd, ['large.csv'], 'ann-key', proxy.url)).code).toBe(0);
    expect(read('large.totals.csv')).toContain(`Toys,${70 * 1024}\n`);
    expect(readdirSync(cwd).sort()).toEqual(['large.csv', 'large.totals.csv']);
  }, 120_000);
});
