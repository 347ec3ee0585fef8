import { expect, test } from 'vitest';
import { describeWith } from '../../../../tests/support/needs.ts';
import { openRig } from '../testing/rig.ts';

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
    expect(await pages(jobs, tenant, { limit: 1, status: 'cancelled' })).toEqual([[ids[1]], [ids[4]]]);
    expect(await pages(jobs, tenant, { limit: 9, status: 'pending' })).toEqual([[ids[0], ids[2], ids[3], ids[5]]]);
    expect(await pages(jobs, 'nobody', { limit: 9 })).toEqual([[]]);
  });

  test('text that is no id finds nothing, and is no cursor', async () => {
    const { submit, jobs } = await openRig();
    const { id } = await submit();
    expect(await jobs.get({ tenant: 'other', id })).toBeUndefined();
    expect(await jobs.get({ tenant: 'other', id: `../acme/${id}` })).toBeUndefined();
    await expect(jobs.list('acme', { limit: 1, cursor: '../x' })).rejects.toMatchObject({ code: 'INVALID_REQUEST' });
  });
});
