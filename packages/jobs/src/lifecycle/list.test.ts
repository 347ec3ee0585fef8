import { JobError } from '@tallyline/contracts';
import { expect, test, vi } from 'vitest';
import { describeWith } from '../../../../tests/support/needs.ts';
import { until } from '../../../../tests/support/until.ts';
import { completed, openRig, untilAborted } from '../testing/rig.ts';

describeWith(['redis'], 'listing jobs', () => {
  async function pages(jobs, tenant, query) {
    const all = [];
    for (let cursor: string | null | undefined; cursor !== null; ) {
      const page = await jobs.list(tenant, { ...query, cursor });
      all.push(page.jobs.map(({ manifest }) => manifest.id));
      cursor = page.nextCursor;
    }
    return all;
  }

  test("pages hold a tenant's own jobs, newest first, whatever Redis has lost", async () => {
    const { submit, jobs, redis, store } = await openRig();
    const tenant = 'Acme/../ü';
    const ids = [];
    for (let made = 0; made < 6; made++) ids.unshift((await submit({ tenant })).id);
    await submit({ tenant: tenant.toLowerCase() });
    await store.put(jobs.draft(tenant).uploadKey, 'not yet a job');
    await jobs.cancel({ tenant, id: ids[1] });
    await jobs.cancel({ tenant, id: ids[4] });
    await redis.command('FLUSHALL');

    expect(await pages(jobs, tenant, { limit: 3 })).toEqual([ids.slice(0, 3), ids.slice(3)]);
    expect(await pages(jobs, tenant, { limit: 1, statuses: ['cancelled'] })).toEqual([[ids[1]], [ids[4]]]);
    expect(await pages(jobs, tenant, { limit: 9, statuses: ['pending'] })).toEqual([[ids[0], ids[2], ids[3], ids[5]]]);
    expect(await pages(jobs, 'nobody', { limit: 9 })).toEqual([[]]);
  });

  test('a filter by status and date finds the same jobs in the indexes as in the folders', async () => {
    const { submit, jobs, store, work, reaches, logs } = await openRig();
    const runMain = async (task) => {
      if (task.manifest.title === 'failed') throw new JobError('NO_VALID_ROWS', 'None');
      return task.manifest.title === 'completed' ? completed() : untilAborted(task);
    };
    const all = [];
    async function add(status) {
      const job = await submit({ options: { title: status } });
      if (status === 'cancelled') await jobs.cancel(job);
      all.unshift(await reaches(job, status));
    }
    async function expectEveryFilter(sets) {
      const middle = all[all.length >> 1].manifest.createdAt;
      for (const statuses of sets) {
        for (const { from, to } of [{}, { from: middle }, { to: middle }, { from: middle, to: middle }, { to: 0 }]) {
          const isIn = ({ createdAt }) => !(createdAt < from || createdAt > to);
          const wanted = all.filter(({ status, manifest }) => statuses.includes(status) && isIn(manifest));
          const found = await pages(jobs, 'acme', { limit: 2, statuses, from, to });
          expect(found.flat()).toEqual(wanted.map(({ manifest }) => manifest.id));
        }
      }
    }
    // As a release of format 1 would leave it: ended, and in no index.
    await add('cancelled');
    await store.deletePrefix('index/');
    await expectEveryFilter([['cancelled']]);

    await work({ runMain });
    await until('the chores', () => logs.filter(({ message }) => /Swept|up to date/.test(message)).length === 2);
    for (const status of ['failed', 'completed', 'cancelled', 'failed', 'processing', 'pending', 'cancelled'])
      await add(status);
    await expectEveryFilter([['completed'], ['completed', 'failed', 'pending']]);
    const listings = vi.spyOn(store, 'list');
    await expectEveryFilter([
      ['failed'],
      ['cancelled', 'failed'],
      ['pending'],
      ['processing'],
      ['pending', 'processing', 'failed'],
    ]);
    expect(listings.mock.calls.filter(([prefix]) => prefix === 'jobs/acme/')).toEqual([]);
  });

  test('text that is no id finds nothing, and is no cursor', async () => {
    const { submit, jobs } = await openRig();
    const { id } = await submit();
    expect(await jobs.get({ tenant: 'other', id })).toBeUndefined();
    expect(await jobs.get({ tenant: 'other', id: `../acme/${id}` })).toBeUndefined();
    await expect(jobs.list('acme', { limit: 1, cursor: '../x' })).rejects.toMatchObject({ code: 'INVALID_REQUEST' });
  });
});
