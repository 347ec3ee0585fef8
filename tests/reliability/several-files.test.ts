import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { Tallyline } from '@tallyline/client';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { type Cluster, runTallyline, scratchFolder, startCluster, until } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { QUICK } from './scene.ts';

/** Over 4 KiB, a file is an object of its own, and no longer inside its manifest. */
const sales = (amount, rows = 1) => `Department,Sales\n${`Toys,${amount}\n`.repeat(rows)}`;
const named = (name, text) => new File([text], name);

describeWith(['redis'], 'a job over several files', () => {
  let cluster: Cluster;
  let ann: Tallyline;
  beforeAll(async () => {
    const env = { ...QUICK, API_KEYS: 'ann:ann-key,bob:bob-key', SHARD_BYTES: '1000000' };
    cluster = await startCluster({ store: 'directory', env });
    ann = new Tallyline({ url: cluster.url, apiKey: 'ann-key' });
  }, 120_000);
  afterAll(() => cluster?.stop());

  const csvOf = async (id, part?) => (await ann.download((await ann.wait(id)).id, { part })).text();
  const namesOf = ({ files }) => files.map(({ name }) => name);
  async function withoutProcessor(work) {
    await cluster.processor.pop().kill();
    const value = await work();
    await cluster.add('processor');
    return value;
  }

  test('may be a form, whose files it keeps for reports', async () => {
    const files = [named('q1/août "1".csv', `${sales(1)}Toys,x\n`), named('b.csv', sales(2, 200_000))];
    const id = await ann.uploadTogether([...files, named('b.csv', 'Sales;Department\n0,5;Books\n')]);
    const job = await ann.wait(id);
    expect(job).toMatchObject({
      title: 'q1/août "1".csv and 2 more',
      metrics: { totalExact: '400001.5', bytes: files[0].size + files[1].size + 27, shards: 3 },
      warnings: [{ code: 'ROWS_SKIPPED', file: files[0].name }],
    });
    expect(namesOf(job)).toEqual([files[0].name, 'b.csv', 'b.csv (2)']);
    expect((await ann.rejects(id)).data).toMatchObject([{ file: files[0].name, line: 3 }]);
    expect((await ann.preview(id)).rows[0]).toEqual(['Toys', '1']);
    const [listed] = (await ann.jobs({ ids: [id] })).jobs;
    expect([listed.fileCount, listed.files]).toEqual([3, undefined]);

    const report = await ann.report(id, 'rows', { options: { filters: { Department: 'Books' } } });
    expect(await csvOf(report)).toBe('#file,Department,Sales\nb.csv (2),Books,"0,5"\n');
    await ann.delete(id);
    expect(await Readable.from(cluster.store.list(`jobs/ann/${id}/`)).toArray()).toEqual([]);
  });

  test('may be stored uploads, each read as its own job was', async () => {
    const form = await ann.uploadTogether([named('a.csv', sales(1)), named('b.csv', sales(2, 1000))]);
    const options = { sum: 'Net', decimal: ',', period: 'year' } as const;
    const own = await ann.upload(named('c.csv', 'Department,Net,Tax\nToys,"4,000",1\n'), { options });
    const report = await ann.report(await ann.upload(named('d.csv', sales(8))), 'totals');
    const id = await ann.report([form, own, report], 'totals', { options: { groupBy: '#file' } });
    expect(await csvOf(id)).toBe('#file,Total Number of Sales\na.csv,1\nb.csv,2000\nc.csv,4\nd.csv,8\n');
    expect(await ann.job(id)).toMatchObject({ warnings: [{ code: 'COLUMNS_DIFFER', file: 'c.csv' }] });

    const alone = await ann.wait(await ann.report([own], 'totals'));
    expect([namesOf(alone), alone.options]).toEqual([['c.csv'], { sum: 'Net', decimal: ',' }]);
  });

  test("is refused for another tenant's job as for none, and for too many", async () => {
    const id = await ann.upload(sales(1));
    const bob = new Tallyline({ url: cluster.url, apiKey: 'bob-key' });
    for (const other of [id, `../ann/${id}`]) {
      await expect(bob.report([await bob.upload(sales(1)), other], 'totals')).rejects.toMatchObject({
        code: 'JOB_NOT_FOUND',
        message: expect.stringContaining(other),
      });
    }
    for (const ids of [[], Array(10_001).fill(id)]) {
      await expect(ann.report(ids, 'totals')).rejects.toMatchObject({ code: 'INVALID_REQUEST' });
    }
  });

  test('is made once for an Idempotency-Key', async () => {
    const send = (second) => ann.uploadTogether([named('a', sales(1)), named('b', second)], { idempotencyKey: 'form' });
    const form = await send(sales(2));
    expect(await send(sales(2))).toBe(form);
    await expect(send(sales(3))).rejects.toMatchObject({ code: 'IDEMPOTENCY_CONFLICT' });

    const report = (ids) => ann.report(ids, 'totals', { idempotencyKey: 'report' });
    const id = await report([form, form]);
    expect((await ann.wait(id)).warnings.map(({ code }) => code)).toEqual(['DUPLICATE_FILE', 'DUPLICATE_FILE']);
    await ann.delete(form);
    expect(await report([form, form])).toBe(id);
    await expect(report([form])).rejects.toMatchObject({ code: 'IDEMPOTENCY_CONFLICT' });
  });

  test('fails by name if a source is deleted first, and leaves its sources if it is itself cancelled or deleted', async () => {
    const [kept, failing] = await withoutProcessor(async () => {
      const [kept, ...lost] = await Promise.all(
        [1, 1, 1000].map((rows, at) => ann.upload(named(`${at}.csv`, sales(1, rows)))),
      );
      const failing = await Promise.all(lost.map((id) => ann.report([kept, id], 'totals')));
      const cancelled = await ann.report([kept, kept], 'totals');
      expect(await ann.cancel(cancelled)).toMatchObject({ status: 'cancelled' });
      for (const id of [cancelled, ...lost]) await ann.delete(id);
      return [kept, failing];
    });
    for (const [at, id] of failing.entries()) {
      await expect(ann.wait(id)).rejects.toMatchObject({
        job: { errorCode: 'SOURCE_DELETED', error: expect.stringMatching(`^"${at + 1}.csv": Job `) },
      });
    }
    expect((await ann.wait(await ann.report([kept], 'totals'))).metrics.totalExact).toBe('1');
  });

  test('is the same if its processor is killed midway, and Redis is emptied', async () => {
    const day = (at) =>
      `Department,Date,Sales\n${`Toys,${String(1 + (at % 28)).padStart(2, '0')}/05/2024,${at}\n`.repeat(50)}`;
    const source = await ann.uploadTogether(Array.from({ length: 120 }, (_, at) => named(`${at}.csv`, day(at))));
    const whole = await ann.wait(source);
    expect([whole.metrics.totalExact, whole.metrics.shards > 30]).toEqual([String(50 * 60 * 119), true]);

    const id = await ann.report([source], 'totals');
    await until('the job to be under way', async () => (await ann.job(id)).progress > 0);
    await withoutProcessor(async () => expect((await ann.job(id)).status).toBe('processing'));
    const reached = (await ann.job(id)).progress;
    await until('it to go on', async () => (await ann.job(id)).progress > reached);
    await cluster.redis.command('FLUSHALL');
    const again = await ann.wait(id);
    expect([again.files, again.warnings, await csvOf(id)]).toEqual([whole.files, [], await csvOf(source)]);
  }, 120_000);

  test('is what upload --together makes of a folder', async () => {
    const cwd = scratchFolder();
    mkdirSync(join(cwd, 'shops/north'), { recursive: true });
    writeFileSync(join(cwd, 'shops/a.csv'), sales(1));
    writeFileSync(join(cwd, 'shops/north/a.csv'), sales(2));
    const args = ['upload', '--together', 'shops', '--key', '#file', '--url', cluster.url];
    const { code, stdout } = await runTallyline(args, { cwd, env: { TALLYLINE_API_KEY: 'ann-key' } });
    expect([code, stdout]).toEqual([0, 'ok      shops: total 3, rows 2, skipped 0 -> shops.totals.csv\n']);
    expect(readFileSync(join(cwd, 'shops.totals.csv'), 'utf8')).toBe('#file,sum(Sales)\na.csv,1\nnorth/a.csv,2\n');
  });
});
