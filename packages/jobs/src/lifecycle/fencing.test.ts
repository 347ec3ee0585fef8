import { expect, test, vi } from 'vitest';
import { describeWith } from '../../../../tests/support/needs.ts';
import { until } from '../../../../tests/support/until.ts';
import { completed, gate, openRig } from '../testing/rig.ts';

/** Holds back the answer to the next call on a key that ends so, as if its caller had been paused. Gives the release. */
async function pauseAfter(store, method, ending, act) {
  const { open, opened } = gate();
  const real = store[method].bind(store);
  let isHeld = false;
  vi.spyOn(store, method).mockImplementation(async (key, ...rest) => {
    const answer = await real(key, ...rest);
    if (isHeld || !key.endsWith(ending)) return answer;
    isHeld = true;
    return opened.then(() => answer);
  });
  const acting = act();
  await until('the call to be held', () => isHeld);
  return () => Promise.resolve(open()).then(() => acting);
}

describeWith(['redis'], 'a state that is out of date', () => {
  const FATES = [
    ['cancel', 'cancelled'],
    ['delete', undefined],
  ];

  test.each(FATES)('a reader that slept through a %s and a flush does not undo it', async (fate, status) => {
    const { submit, jobs, store, redis } = await openRig();
    const job = await submit();
    await redis.command('FLUSHALL');
    const wake = await pauseAfter(store, 'get', 'ending.json', () => jobs.get(job));
    await jobs[fate](job);
    await redis.command('FLUSHALL');
    await wake();
    expect((await jobs.get(job))?.status).toBe(status);
  });

  test.each(FATES)('nor does a creator that slept through a %s and a flush', async (fate, status) => {
    const { submit, jobs, store, redis } = await openRig();
    const wake = await pauseAfter(store, 'put', 'manifest.json', submit);
    const [{ manifest: job }] = (await jobs.list('acme', { limit: 1 })).jobs;
    await jobs[fate](job);
    await redis.command('FLUSHALL');
    await wake();
    expect((await jobs.get(job))?.status).toBe(status);
  });

  test.each(FATES)(
    'a snapshot from before a %s is not believed, with no processor to correct it',
    async (fate, status) => {
      const { submit, jobs, redis } = await openRig();
      const [job, ended] = [await submit(), await submit()];
      await jobs.cancel(ended);
      await redis.command('SAVE');
      await Promise.all([jobs[fate](job), jobs[fate](ended)]);
      await redis.stop();
      await redis.start();
      const states = await until('Redis', () => Promise.all([jobs.get(job), jobs.get(ended)]));
      expect(states.map((state) => state?.status)).toEqual([status, status]);
    },
  );

  test('an ending that was seen in the store is not taken back by a slower reader', async () => {
    const { submit, jobs, store, redis } = await openRig();
    const job = await submit();
    await redis.command('FLUSHALL');
    const wake = await pauseAfter(store, 'get', 'ending.json', () => jobs.get(job));
    await store.put(`jobs/acme/${job.id}/ending.json`, '{"format":1,"status":"cancelled","progress":0}');
    expect(await jobs.get(job)).toMatchObject({ status: 'cancelled' });
    await wake();
    expect(await jobs.get(job)).toMatchObject({ status: 'cancelled' });
  });

  test('a late worker does not bring back a deleted job, even if it cannot reach the store afterwards', async () => {
    const { submit, work, reaches, jobs, store, redis, logs } = await openRig();
    const job = await submit();
    const { open, opened } = gate();
    await work({ runMain: () => opened.then(completed) });
    await reaches(job, 'processing');
    await jobs.delete(job);
    await redis.command('FLUSHALL');
    for (const method of ['get', 'stat']) vi.spyOn(store, method).mockRejectedValue(new Error('down'));
    open();
    await until('the worker to give up', () => logs.some(({ message }) => message === 'Task postponed'));
    vi.restoreAllMocks();
    expect(await jobs.get(job)).toBeUndefined();
  });

  test('a manifest that lands after its job was deleted is no job, and is cleared', async () => {
    const { submit, work, jobs, store, redis, keys } = await openRig();
    const job = await submit({ idempotency: { key: 'key' } });
    const key = `jobs/acme/${job.id}/manifest.json`;
    const manifest = await store.get(key);
    await jobs.delete(job);
    await store.put(key, manifest);
    await redis.command('FLUSHALL');
    expect(await jobs.get(job)).toBeUndefined();
    await work();
    await until('the manifest to go', async () => (await keys()).length === 0);
  });

  test('a job that has lost only its claim is still a job', async () => {
    const { submit, jobs, store, redis } = await openRig();
    const job = await submit({ idempotency: { key: 'key' } });
    await store.deletePrefix('claims/');
    await redis.command('FLUSHALL');
    expect(await jobs.get(job)).toMatchObject({ status: 'pending' });
  });

  test('a retry queues a job whose first request died before it could', async () => {
    const { submit, jobs, redis } = await openRig();
    await submit({ idempotency: { key: 'key' } });
    await redis.command('FLUSHALL');
    await submit({ idempotency: { key: 'key' } });
    expect((await jobs.backlog())[0].waiting).toBe(1);
  });

  test('a new job is not read back from the store', async () => {
    const { submit, jobs, store } = await openRig();
    await jobs.ping();
    const get = vi.spyOn(store, 'get');
    await jobs.cancel(await submit());
    expect(get).not.toHaveBeenCalled();
  });
});
