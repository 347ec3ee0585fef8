import { Worker } from 'bullmq';
import { expect, onTestFinished, test } from 'vitest';
import { describeWith } from '../../../../tests/support/needs.ts';
import { until } from '../../../../tests/support/until.ts';
import { FORMAT, LaterReleaseError } from '../records.ts';
import { Connection } from '../redis/connection.ts';
import { Queues } from '../redis/queues.ts';
import { StateCache } from '../redis/state-cache.ts';
import { completed, openRig } from '../testing/rig.ts';

const LARGE = 1 << 30;

/** The rig, and the means to leave in Redis and the store what another release would. */
async function openMixedRig() {
  const rig = await openRig();
  const connection = new Connection(rig.redis.url, 30_000);
  const cache = new StateCache(connection);
  onTestFinished(() => connection.redis.disconnect());
  await connection.settled();
  await connection.ping();
  const format1 = new Queues(connection, 1);

  async function plant(format, fields = {}) {
    const { tenant, id, uploadKey } = rig.jobs.draft('acme');
    const upload = fields.origin ? undefined : { key: uploadKey, size: fields.size ?? 5 };
    const manifest = { format, tenant, id, title: 'old', kind: 'totals', options: {}, baseUrl: '', upload, ...fields };
    await rig.store.put(uploadKey, 'a,b\n1');
    await rig.store.put(`jobs/acme/${id}/manifest.json`, JSON.stringify(manifest));
    await cache.put({ manifest, upload }, cache.token);
    return { tenant, id, manifest, upload };
  }

  /** A worker on the queue that processors of format 1 take from, by its released name. */
  function oldWorker(queue) {
    const worker = new Worker(queue, null, { connection: { port: rig.redis.port }, prefix: 'tallyline' });
    onTestFinished(() => worker.close(true));
    return worker;
  }

  const field = ({ id }, name) => connection.redis.hget(`tallyline:job:acme/${id}`, name);
  return { ...rig, connection, cache, format1, plant, oldWorker, field };
}

describeWith(['redis'], 'a release of format 1', () => {
  test('is offered no task of this one: no job, shard, import or webhook', async () => {
    const { submit, work, reaches, drained, redis } = await openMixedRig();
    const job = await submit({ input: { origin: { kind: 'url', url: 'url' } }, options: { callbackUrl: 'url' } });
    const delivered = [];
    await work({
      importUpload: async () => ({ size: 5 }),
      runMain: async (_task, _upload, checkpoint) =>
        checkpoint ? completed() : { checkpoint: 1, shards: [{ name: 'a' }] },
      runShard: async () => {},
      sendWebhook: async (webhook) => delivered.push(webhook),
    });
    await reaches(job, 'completed');
    await until('the webhook', () => delivered.length > 0);
    await drained();
    for (const name of ['small', 'large', 'imports', 'webhooks']) {
      expect(await redis.command('KEYS', `tallyline:${name}:*`)).toBe('*0\r\n');
      expect(await redis.command('EXISTS', `tallyline:v${FORMAT}:${name}:events`)).toBe(':1\r\n');
    }
  });

  test('finds a manifest in Redis only while every record of the job is of its format', async () => {
    const { submit, plant, jobs, field } = await openMixedRig();
    const [current, old] = [await submit(), await plant(1)];
    expect([await field(current, 'manifest'), JSON.parse(await field(old, 'manifest'))]).toEqual([null, old.manifest]);
    await jobs.cancel(old);
    expect([await field(old, 'manifest'), await field(old, 'over')]).toEqual([null, 'ended']);
    expect(await jobs.get(old)).toMatchObject({ status: 'cancelled', manifest: old.manifest });
  });

  test('does not restore Redis on behalf of this one', async () => {
    const { submit, work, redis, store } = await openMixedRig();
    const { id } = await submit();
    await redis.command('FLUSHALL');
    for (const chore of ['restore', 'mend', 'sweep']) await redis.command('SET', `tallyline:duty:${chore}:lease`, 'x');
    await work();
    await until('the job to end', () => store.stat(`jobs/acme/${id}/ending.json`));
  });

  test('leaves queued, sharded, importing and owed work that is counted, and then done', async () => {
    const { plant, format1, oldWorker, cache, store, jobs, work, reaches, drained } = await openMixedRig();
    const origin = { kind: 'url', url: 'url' };
    const [queued, sharded, importing] = [await plant(1), await plant(1, { size: LARGE }), await plant(1, { origin })];
    for (const job of [queued, sharded, importing]) await format1.addJob(job);
    const parent = await oldWorker('large').getNextJob('token');
    await format1.addShards(parent, sharded.manifest, 'old', [{ name: 'a' }, { name: 'b' }]);
    await parent.moveToWaitingChildren('token');

    const owing = await plant(1, { options: { callbackUrl: 'url' } });
    const ending = { format: 1, status: 'cancelled', endedAt: 1, progress: 0 };
    await store.put(`jobs/acme/${owing.id}/ending.json`, JSON.stringify(ending));
    await store.put(`jobs/acme/${owing.id}/webhook.json`, '{"format":1,"delivery":{"state":"pending","attempts":9}}');
    await cache.put({ ...owing, ending });
    await format1.addWebhook(owing);
    await (await oldWorker('webhooks').getNextJob('token')).moveToDelayed(Date.now() + 3_600_000, 'token');

    expect(await jobs.backlog()).toMatchObject([
      { queue: 'small', waiting: 1 },
      { queue: 'large', waiting: 2 },
      { queue: 'imports', waiting: 1 },
      { queue: 'webhooks', delayed: 1 },
    ]);
    const calls = [];
    await work({
      importUpload: async () => ({ size: 5 }),
      runMain: async (_task, _upload, checkpoint) => calls.push(`runMain ${checkpoint}`) && completed(),
      runShard: async () => calls.push('scan'),
      sendWebhook: async ({ attempt }) => calls.push(`deliver ${attempt}`),
    });
    for (const job of [queued, sharded, importing]) await reaches(job, 'completed');
    await until('the webhook', () => calls.includes('deliver 10'));
    await drained();
    expect(calls.sort()).toEqual(['deliver 10', ...Array(3).fill('runMain undefined')]);
  });

  test('keeps a task for as long as one of its processors holds the lock', async () => {
    const { plant, format1, oldWorker, work, reaches, jobs, redis, drained, logs } = await openMixedRig();
    await work({}, { lockMs: 600_000 });
    for (const done of ['up to date', 'Swept']) {
      await until(done, () => logs.some(({ message }) => message.includes(done)));
    }
    await until(
      'the first requeue',
      async () => (await redis.command('EXISTS', `tallyline:v${FORMAT}:duty:requeue`)) === ':1\r\n',
    );
    await redis.command('SET', `tallyline:v${FORMAT}:duty:take-over-1:lease`, 'another processor');
    const [held, waiting] = [await plant(1), await plant(1)];
    for (const job of [held, waiting]) await format1.addJob(job);
    await oldWorker('small').getNextJob('token');
    await redis.command('DEL', `tallyline:v${FORMAT}:duty:take-over-1:lease`);
    await reaches(waiting, 'completed');
    expect(await jobs.get(held)).toMatchObject({ status: 'pending' });
    await redis.command('DEL', `tallyline:small:${held.id}:lock`);
    await reaches(held, 'completed');
    await drained();
  });
});

describeWith(['redis'], 'what a later release wrote', () => {
  const refusal = { status: 503, message: expect.stringContaining('too old for the job') };
  const reportOn = ({ id }) => ({ input: { sourceJobId: id, kind: 'totals' } });

  test.each(['manifest2', 'upload', 'ending'])('is refused when read from the field %s in Redis', async (name) => {
    const { submit, jobs, connection, keys } = await openMixedRig();
    const job = await submit();
    const before = await keys();
    await connection.redis.hset(`tallyline:job:acme/${job.id}`, name, JSON.stringify({ format: FORMAT + 1 }));
    const calls = [jobs.get(job), jobs.cancel(job), jobs.delete(job), jobs.list('acme', { limit: 1 })];
    const results = await Promise.allSettled([...calls, submit(reportOn(job))]);
    expect(results).toMatchObject(Array(5).fill({ reason: refusal }));
    expect(await keys()).toEqual(before);
  });

  test('ends a watch when it is published', async () => {
    const { submit, jobs, cache } = await openMixedRig();
    const job = await submit();
    const watch = jobs.watch(job, new AbortController().signal);
    const { value: state } = await watch.next();
    await cache.put({ ...state, ending: { format: FORMAT + 1, status: 'completed', progress: 100 } });
    await expect(watch.next()).rejects.toMatchObject(refusal);
  });

  test.each([{ median: 'Sales' }, { period: 'decade' }])('is neither run nor reported on with %j', async (options) => {
    const { submit, work, logs, jobs } = await openMixedRig();
    const job = await submit({ options });
    const ran = [];
    await work({ runMain: async (task) => ran.push(task) && completed() }, { maxTries: 1 });
    await until('three attempts', () => logs.filter(({ message }) => message === 'Task postponed').length >= 3);
    expect([ran, (await jobs.get(job)).ending]).toEqual([[], undefined]);
    await expect(submit(reportOn(job))).rejects.toMatchObject(refusal);
  });

  test('costs no try when the runner refuses it', async () => {
    const { submit, work, reaches } = await openMixedRig();
    let calls = 0;
    const runMain = async () => (++calls < 3 ? Promise.reject(new LaterReleaseError('its plan')) : completed());
    await work({ runMain }, { maxTries: 1 });
    await reaches(await submit(), 'completed');
  });
});
