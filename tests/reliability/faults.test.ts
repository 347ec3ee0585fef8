import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest';
import { type Cluster, startCluster, until } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { apiAt, COMPLETED_OBJECTS, metric, objectsOf, QUICK, sales, TINY } from './scene.ts';

vi.setConfig({ testTimeout: 120_000 });

describeWith(['redis', 's3'], 'a sharded job that is under way', () => {
  let cluster: Cluster;
  let api: ReturnType<typeof apiAt>;
  let file: Awaited<ReturnType<typeof sales>>;

  beforeAll(async () => {
    const env = { ...QUICK, SHARD_BYTES: '1MiB', SWEEP_INTERVAL_MS: '1000' };
    [cluster, file] = await Promise.all([startCluster({ proxied: true, env }), sales('wide', 50_000)]);
    api = apiAt(cluster.url);
  });
  afterEach(() => cluster.storeProxy.restore());
  afterAll(() => cluster.stop());

  /** The store is slowed, so that the job is still running when the fault comes. */
  async function heldJob(query = '') {
    const { storeProxy } = cluster;
    const id = await api.upload(file, query);
    storeProxy.throttle(1e6);
    const { events } = await api.follow(id);
    await api.underWay(id);
    return { id, events };
  }

  async function expectWholeAndOnce({ id, events }) {
    cluster.storeProxy.restore();
    const { metrics } = await api.expectTotals(id, file);
    expect(metrics).toMatchObject({ rowsCounted: 50_000, shards: Math.ceil(file.bytes.length / 2 ** 20) });
    const seen = await events;
    const progress = seen.map((event) => event.progress);
    expect(progress).toEqual(progress.toSorted((a, b) => a - b));
    expect(seen.filter(({ status }) => status === 'completed')).toEqual([seen.at(-1)]);
    await expect.poll(() => objectsOf(cluster.store, id), { timeout: 45_000 }).toEqual(COMPLETED_OBJECTS);
  }

  test('survives kill -9 of its processor', async () => {
    const job = await heldJob();
    await cluster.processor[0].kill();
    await cluster.processor[0].start();
    await expectWholeAndOnce(job);
  });

  test('is finished by another while its processor is frozen, which then changes nothing', async () => {
    const job = await heldJob();
    const [frozen] = cluster.processor;
    frozen.signal('SIGSTOP');
    cluster.storeProxy.restore();
    const other = await cluster.add('processor');
    await api.ended(job.id);
    const ending = () => cluster.store.get(`jobs/default/${job.id}/ending.json`);
    const first = await ending();
    frozen.signal('SIGCONT');
    await other.stop();
    await until('the late thread to end', async () => (await metric(frozen, 'pool_busy_threads')) === 0);
    await expectWholeAndOnce(job);
    expect(await ending()).toEqual(first);
  });

  test('is handed back on SIGTERM, with no wait for its lock', async () => {
    const job = await heldJob();
    cluster.storeProxy.hang();
    expect(await cluster.processor[0].stop()).toBe(0);
    expect(await metric(cluster.status[0], 'backlog{queue="large",state="active"}')).toBe(0);
    cluster.storeProxy.restore();
    await cluster.processor[0].start();
    await expectWholeAndOnce(job);
  });

  test('survives a flush of Redis, after which no job is a 404 and no deleted one is back', async () => {
    const [kept, deleted] = [await api.upload(TINY, '', { 'idempotency-key': 'kept' }), await api.upload(TINY)];
    await api.ended(kept);
    await api.delete(deleted);
    const job = await heldJob();
    await cluster.redis.command('FLUSHALL');
    expect([await api.job(kept), await api.job(job.id)]).toMatchObject([{ status: 'completed' }, { id: job.id }]);
    await expect(api.job(deleted)).rejects.toThrow('answered 404');
    expect(await api.upload(TINY, '', { 'idempotency-key': 'kept' })).toBe(kept);
    await expectWholeAndOnce(job);
  });

  test('survives the replacement of Redis by an empty one', async () => {
    const job = await heldJob();
    await cluster.redis.stop();
    await expect(api.job(job.id)).rejects.toThrow('answered 503');
    await cluster.redis.start();
    await expectWholeAndOnce(job);
  });

  test('waits out a store that refuses, and a read that is cut in mid-body', async () => {
    const job = await heldJob();
    const { storeProxy, processor } = cluster;
    storeProxy.refuse();
    await until('the task to be put off', () =>
      processor[0].logs.some(({ jobId, msg }) => jobId === job.id && msg === 'Task postponed'),
    );
    storeProxy.restore();
    storeProxy.cutAfter(300_000, 'down');
    await expectWholeAndOnce(job);
  });

  test('stops when it is cancelled, and keeps only its record and upload', async () => {
    const { id, events } = await heldJob();
    await api.cancel(id);
    expect((await events).at(-1).status).toBe('cancelled');
    await expect
      .poll(() => objectsOf(cluster.store, id), { timeout: 45_000 })
      .toEqual(['ending.json', 'manifest.json', 'upload']);
  });

  test('leaves nothing when it is deleted', async () => {
    const { id, events } = await heldJob();
    await api.delete(id);
    await events;
    const backlog = (state) => metric(cluster.status[0], `backlog{queue="large",state="${state}"}`);
    await until('its tasks to end', async () =>
      (await Promise.all(['waiting', 'active', 'delayed'].map(backlog))).every((count) => count === 0),
    );
    await expect.poll(() => objectsOf(cluster.store, id), { timeout: 45_000 }).toEqual([]);
  });
});
