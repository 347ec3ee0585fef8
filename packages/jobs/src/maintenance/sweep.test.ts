import { expect, test, vi } from 'vitest';
import { describeWith } from '../../../../tests/support/needs.ts';
import { until } from '../../../../tests/support/until.ts';
import { gate, openRig, untilAborted } from '../testing/rig.ts';

describeWith(['redis'], 'the sweep', () => {
  const sweeps = async (logs, count) => {
    const done = () => logs.filter(({ message }) => message === 'Swept the store').length;
    const before = done();
    await until(`${count} sweeps`, () => done() >= before + count);
  };

  async function strew({ jobs, store, submit }) {
    await store.put(`index/acme/failed/${jobs.draft('acme').id}`, '');
    const ended = await submit();
    await jobs.cancel(ended);
    const running = await submit();
    for (const { id } of [ended, running]) await store.put(`jobs/acme/${id}/scratch/part`, '');
    await store.put(jobs.draft('acme').uploadKey, 'an upload whose ingest died');
    await store.put('jobs/acme/notes.txt', 'not ours');
    const { open, opened } = gate();
    async function* stalled() {
      yield Buffer.alloc(10);
      await opened;
    }
    const keys = [jobs.draft('acme').uploadKey, 'resumable/acme/0123/piece'];
    const writing = Promise.allSettled(keys.map((key) => store.putStream(key, stalled())));
    for (const key of keys) await until('a write to begin', async () => (await store.listUnfinished(key).next()).value);
    async function finishWrites() {
      open();
      return (await writing).map(({ status }) => (status === 'fulfilled' ? 'stored' : 'aborted'));
    }
    return { ended, running, finishWrites };
  }

  test('removes orphans, dead writes and leftovers, from two processors, and spares live work', async () => {
    const rig = await openRig();
    const { ended, running, finishWrites } = await strew(rig);
    for (const _ of [1, 2]) await rig.work({ runMain: untilAborted }, { sweepIntervalMs: 50, sweepGraceMs: 200 });
    const expected = [
      ...['manifest.json', 'scratch/part', 'upload'].map((name) => `jobs/acme/${running.id}/${name}`),
      ...['ending.json', 'manifest.json', 'upload'].map((name) => `jobs/acme/${ended.id}/${name}`),
      `index/acme/cancelled/${ended.id}`,
      'jobs/acme/notes.txt',
    ].sort();
    await until('the orphan to go', async () => (await rig.keys()).length <= expected.length);
    await sweeps(rig.logs, 2);
    expect(await rig.keys()).toEqual(expected);
    expect(await finishWrites()).toEqual(['aborted', 'aborted']);
  });

  test('within the grace, an upload with no job and a slow write are left alone', async () => {
    const rig = await openRig();
    const { finishWrites } = await strew(rig);
    const uploads = async () => (await rig.keys()).filter((key) => key.endsWith('upload'));
    await rig.work({ runMain: untilAborted }, { sweepIntervalMs: 20 });
    await sweeps(rig.logs, 3);
    expect(await uploads()).toHaveLength(3);
    expect(await finishWrites()).toEqual(['stored', 'stored']);
  });

  test.each([
    [3_600_000, 'stored'],
    [1, 'aborted'],
  ])('with a grace of %i ms, a write that the store does not date is %s', async (sweepGraceMs, outcome) => {
    const rig = await openRig();
    const { finishWrites } = await strew(rig);
    const listUnfinished = rig.store.listUnfinished.bind(rig.store);
    vi.spyOn(rig.store, 'listUnfinished').mockImplementation(async function* (prefix) {
      for await (const write of listUnfinished(prefix)) yield { ...write, activeAt: undefined };
    });
    await rig.work({ runMain: untilAborted }, { sweepIntervalMs: 20, sweepGraceMs });
    await sweeps(rig.logs, 3);
    expect(await finishWrites()).toEqual([outcome, outcome]);
  });

  test('finishes a creation that died after claiming its key, past a claim that it cannot read', async () => {
    const { submit, store, redis, work, reaches } = await openRig();
    const job = await submit({ idempotency: { key: 'key' } });
    await store.delete(`jobs/acme/${job.id}/manifest.json`);
    await store.put('claims/acme/0', '{"format":99}');
    await redis.command('FLUSHALL');
    await work({}, { sweepIntervalMs: 20, sweepGraceMs: 1 });
    await reaches(job, 'completed');
  });

  test('a job whose records are slow to come does not hold up the next', async () => {
    const { submit, jobs, store, work, keys } = await openRig();
    const [older, slow] = [await submit(), await submit()];
    await Promise.all([jobs.cancel(older), jobs.cancel(slow)]);
    await store.put(`jobs/acme/${older.id}/scratch/part`, '');
    const { open, opened } = gate();
    const get = store.get.bind(store);
    vi.spyOn(store, 'get').mockImplementation((key) =>
      key.includes(slow.id) ? opened.then(() => get(key)) : get(key),
    );
    await work();
    await until('the scratch to go', async () => !(await keys()).some((key) => key.includes('scratch')));
    open();
  });

  test.each([
    ['sourceJobId', (id) => id],
    ['sourceJobIds', (id) => [id]],
  ])('retention removes ended jobs, but not a running one or what its %s names', async (field, valueFor) => {
    const { submit, jobs, work, logs, keys } = await openRig();
    const [expired, source] = [await submit({ idempotency: { key: 'key' } }), await submit()];
    const report = await submit({ input: { [field]: valueFor(source.id), kind: 'rows' } });
    await Promise.all([jobs.cancel(expired), jobs.cancel(source)]);
    await work({ runMain: untilAborted }, { sweepIntervalMs: 20, retentionMs: 1 });
    await until('the job to expire', async () => !(await jobs.get(expired)));
    await sweeps(logs, 2);
    expect([await jobs.get(source), await jobs.get(report)]).not.toContain(undefined);
    await jobs.cancel(report);
    await until('the rest to expire', async () => (await keys()).length === 0);
  });
});
