import { expect, test } from 'vitest';
import { describeWith } from '../../../../tests/support/needs.ts';
import { until } from '../../../../tests/support/until.ts';
import { completed, openRig, untilAborted } from '../testing/rig.ts';

describeWith(['redis'], 'restoring Redis', () => {
  const hasEnded = (store, { id }) => store.stat(`jobs/acme/${id}/ending.json`);

  test('after a flush, a processor runs the unfinished jobs unasked, and no others', async () => {
    const { submit, work, jobs, redis, store, drained } = await openRig();
    const [cancelled, deleted, waiting] = [await submit(), await submit(), await submit()];
    await jobs.cancel(cancelled);
    await jobs.delete(deleted);
    await redis.command('FLUSHALL');
    const ran = [];
    await work({ runMain: async ({ manifest }) => ran.push(manifest.id) && completed() });
    await until('the job to end', () => hasEnded(store, waiting));
    await drained();
    expect(ran).toEqual([waiting.id]);
    expect(await jobs.get(cancelled)).toMatchObject({ status: 'cancelled' });
    expect(await jobs.get(deleted)).toBeUndefined();
  });

  test('with no processor, reading a lost job queues it, unless recovery is off', async () => {
    for (const recovery of [true, false]) {
      const { submit, jobs, redis } = await openRig({ recovery });
      const job = await submit();
      await redis.command('FLUSHALL');
      expect(await jobs.get(job)).toMatchObject({ status: 'pending' });
      expect((await jobs.backlog())[0].waiting).toBe(recovery ? 1 : 0);
    }
  });

  test('a Redis that comes back from an old snapshot is corrected', async () => {
    const { submit, work, jobs, redis, store, logs } = await openRig();
    const [ended, deleted, endedAndDeleted] = [await submit(), await submit(), await submit()];
    await jobs.cancel(endedAndDeleted);
    await work({ runMain: untilAborted });
    await until(
      'the first restore',
      async () => (await redis.command('EXISTS', 'tallyline:v2:duty:restore')) === ':1\r\n',
    );
    await redis.command('SAVE');
    await Promise.all([jobs.cancel(ended), jobs.delete(deleted), jobs.delete(endedAndDeleted)]);
    const forgotten = await submit({ size: 1 << 30, options: { timeoutMs: 1 } });
    await redis.stop();
    await redis.start();
    await until('a second restore', () => logs.filter(({ message }) => message.includes('up to date')).length === 2);
    expect(await jobs.get(ended)).toMatchObject({ status: 'cancelled' });
    expect([await jobs.get(deleted), await jobs.get(endedAndDeleted)]).toEqual([undefined, undefined]);
    await until('the job that the snapshot lacks to end', () => hasEnded(store, forgotten));
  });

  test('a job that Redis knows but no queue holds is queued again', async () => {
    const { submit, work, jobs, reaches, logs } = await openRig();
    const [small] = jobs.queues();
    await small.pause();
    await work({}, { lockMs: 500 });
    await until('the first restore', () => logs.some(({ message }) => message.includes('up to date')));
    await until('the first sweep', () => logs.some(({ message }) => message.includes('Swept')));
    const job = await submit();
    expect(await small.remove(job.id)).toBe(1);
    await small.resume();
    await reaches(job, 'completed');
  });

  test('a record of a later format is refused, and holds up no other job', async () => {
    const { submit, work, jobs, redis, store } = await openRig();
    const [readable, later] = [await submit(), await submit()];
    await store.put(`jobs/acme/${later.id}/manifest.json`, '{"format":99}');
    await redis.command('FLUSHALL');
    await work();
    await until('the older job to end', () => hasEnded(store, readable));
    await expect(jobs.get(later)).rejects.toThrow('has format 99');
  });
});
