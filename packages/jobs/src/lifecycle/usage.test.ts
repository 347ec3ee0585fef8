import { expect, test } from 'vitest';
import { describeWith } from '../../../../tests/support/needs.ts';
import { until } from '../../../../tests/support/until.ts';
import { openRig } from '../testing/rig.ts';

describeWith(['redis'], "a tenant's usage", () => {
  test('follows its jobs, and is counted again after Redis is emptied', async () => {
    const { submit, jobs, work, store, redis, logs, reaches } = await openRig();
    const sweeps = (count) =>
      until('a sweep', () => logs.filter(({ message }) => message.includes('Swept')).length === count);
    async function expectUsage(count) {
      let storedBytes = 0;
      for await (const { size } of store.list('jobs/acme/')) storedBytes += size;
      expect(await jobs.usage('acme')).toEqual({ jobs: count, pendingJobs: 0, storedBytes });
      expect(await jobs.countRequest('acme', 1000)).toMatchObject({ ownStoredBytes: storedBytes });
    }
    await work();
    await sweeps(1);
    const made = [await submit(), await submit({ input: { size: 1, inline: 'eA==' } }), await submit()];
    await reaches(await submit({ tenant: 'other' }), 'completed');
    for (const job of made) await reaches(job, 'completed');
    await expectUsage(3);
    await Promise.all([jobs.delete(made[0]), jobs.delete(made[0])]);
    await expectUsage(2);
    await redis.command('FLUSHALL');
    await sweeps(2);
    await expectUsage(2);
  });
});
