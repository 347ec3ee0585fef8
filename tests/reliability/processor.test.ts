import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { type Cluster, startCluster, until } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { apiAt, metric, objectsOf, sales, TINY } from './scene.ts';

/** Gzip members may be joined, which makes a small upload that would take a thread minutes. */
function endless(storedBytes) {
  const member = gzipSync('Toys,1\n'.repeat(1 << 20), { level: 9 });
  const members = Array(Math.floor(storedBytes / member.length)).fill(member);
  return { bytes: Buffer.concat([gzipSync('Department,Sales\n'), ...members]) };
}

describeWith(['redis'], 'processors', () => {
  let cluster: Cluster;
  let api: ReturnType<typeof apiAt>;
  const total = async (name) =>
    (await Promise.all(cluster.processor.map((one) => metric(one, name)))).reduce((a, b) => a + b);

  beforeAll(async () => {
    const env = { PROCESSOR_THREADS: '1', SHARD_BYTES: '16MiB', THREAD_IDLE_MS: '2000' };
    cluster = await startCluster({ store: 'directory', processor: 2, env });
    api = apiAt(cluster.url);
  });
  afterAll(() => cluster.stop());

  test.each([
    [25_000, 1],
    [200_000, 1],
    [2_000_000, 3],
  ])(
    'publish progress at least every twentieth of %i rows in %i shards, and log and count the job',
    async (rows, shards) => {
      const file = await sales('narrow', rows);
      const counts = () => Promise.all(['rows_total{kind="counted"}', 'processed_bytes_total'].map(total));
      const [rowsBefore, bytesBefore] = await counts();
      for (const processor of cluster.processor) processor.signal('SIGSTOP');
      const id = await api.upload(file, '', { 'x-request-id': 'the-request' });
      const { events } = await api.follow(id);
      for (const processor of cluster.processor) processor.signal('SIGCONT');
      const progress = (await events).map((event) => event.progress);
      expect([progress[0], progress.at(-1)]).toEqual([0, 100]);
      expect(Math.max(...progress.slice(1).map((next, at) => next - progress[at]))).toBeLessThanOrEqual(5);
      expect((await api.expectTotals(id, file)).metrics.shards).toBe(shards);

      const lines = () => cluster.processor.flatMap(({ logs }) => logs).filter(({ jobId }) => jobId === id);
      await expect.poll(lines, { timeout: 30_000 }).toMatchObject([{ msg: 'Job completed', requestId: 'the-request' }]);
      expect(await counts()).toEqual([rowsBefore + rows, bytesBefore + file.bytes.length]);
    },
  );

  test('finish a small job while large ones hold every thread, then stop those and give the threads back', async () => {
    const large = endless(20e6);
    const [cancelled, deleted] = [await api.upload(large), await api.upload(large)];
    await until('both threads to be busy', async () => (await total('pool_busy_threads')) === 2);
    await api.expectTotals(await api.upload(TINY), TINY);
    expect([await api.job(cancelled), await api.job(deleted)]).toMatchObject(Array(2).fill({ status: 'processing' }));
    expect(await total('pool_threads')).toBe(4);

    await Promise.all([api.cancel(cancelled), api.delete(deleted)]);
    await until('the threads to stop', async () => (await total('pool_busy_threads')) === 0, 10_000);
    await until('the idle threads to end', async () => (await total('pool_threads')) === 2);
    expect(await objectsOf(cluster.store, deleted)).toEqual([]);
  });

  test.each([
    ['a thread of its own', 20e6],
    ['a shared thread', 1e6],
  ])('stop a job on %s at its timeout', async (_, storedBytes) => {
    const id = await api.upload(endless(storedBytes), 'timeoutMs=50');
    expect(await api.ended(id)).toMatchObject({ status: 'failed', errorCode: 'TIMEOUT' });
    expect(await total('pool_busy_threads')).toBe(0);
  });

  test('stop a job at its timeout while its thread is still starting, and do not count that thread as busy', async () => {
    const env = { NODE_OPTIONS: `--require ${JSON.stringify(join(import.meta.dirname, 'slow-start.cjs'))}` };
    const slow = await startCluster({ store: 'directory', env });
    onTestFinished(slow.stop);
    const slowApi = apiAt(slow.url);
    const id = await slowApi.upload(endless(20e6), 'timeoutMs=1000');
    expect(await slowApi.ended(id)).toMatchObject({ status: 'failed', errorCode: 'TIMEOUT' });
    expect(await metric(slow.processor[0], 'pool_busy_threads')).toBe(0);
  });

  test('make reports that outlive their source', async () => {
    const bytes =
      'Department,Region,Date,Sales\nToys,North,2024-01-05,1\nBooks,South,2024-02-01,2\nToys,South,2024-02-09,4\n';
    const sourceJobId = await api.upload({ bytes });
    const totals = await api.report({ sourceJobId, kind: 'totals', options: { groupBy: 'Region', period: 'month' } });
    const rows = await api.report({ sourceJobId, kind: 'rows', options: { filters: { Region: 'south' } } });
    await Promise.all([api.ended(totals), api.ended(rows)]);
    await api.delete(sourceJobId);

    await api.expectTotals(totals, { totals: { North: '1', South: '6' } });
    expect((await api.download(totals, 'trend')).trim().split('\n').slice(1)).toEqual([
      'North,2024-01,1',
      'South,2024-02,6',
    ]);
    expect((await api.download(rows)).trim().split(/\r?\n/)).toEqual(
      bytes
        .trim()
        .split('\n')
        .filter((line) => !line.includes('North')),
    );
    await expect(api.report({ sourceJobId: totals, kind: 'rows' })).rejects.toThrow('SOURCE_UNAVAILABLE');
  });
});
