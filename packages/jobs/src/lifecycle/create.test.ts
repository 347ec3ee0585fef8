import { expect, test } from 'vitest';
import { describeWith } from '../../../../tests/support/needs.ts';
import { until } from '../../../../tests/support/until.ts';
import { openRig } from '../testing/rig.ts';

describeWith(['redis'], 'creating a job', () => {
  const idempotency = { key: 'order/17 ü', digest: 'abc' };

  test('racing requests with one key make one job and leave one upload', async () => {
    const { submit, keys, jobs } = await openRig();
    const made = await Promise.all(Array.from({ length: 20 }, () => submit({ idempotency })));
    expect(new Set(made.map(({ id }) => id)).size).toBe(1);
    expect(await keys('jobs/')).toEqual(['manifest.json', 'upload'].map((name) => `jobs/acme/${made[0].id}/${name}`));
    expect((await jobs.backlog())[0]).toMatchObject({ queue: 'small', waiting: 1 });
  });

  test('a key outlives Redis, belongs to its tenant, and is freed by deleting its job', async () => {
    const { submit, redis, jobs, keys } = await openRig();
    const first = await submit({ idempotency, options: { sum: 'a', groupBy: 'b' } });
    await redis.command('FLUSHALL');
    expect(await submit({ idempotency, options: { groupBy: 'b', sum: 'a' } })).toEqual(first);
    expect((await submit({ idempotency, tenant: 'other' })).id).not.toBe(first.id);
    await jobs.delete(first);
    expect((await keys()).filter((key) => key.includes('acme'))).toEqual([]);
    expect((await submit({ idempotency })).id).not.toBe(first.id);
  });

  test.each([
    ['file', { idempotency: { ...idempotency, digest: 'abd' } }],
    ['size', { idempotency, size: 6 }],
    ['option', { idempotency, options: { filters: { region: 'North' } } }],
  ])('a key with another %s is a conflict that leaves nothing', async (_, changed) => {
    const { submit, keys } = await openRig();
    await submit({ idempotency });
    const before = await keys();
    await expect(submit(changed)).rejects.toMatchObject({ code: 'IDEMPOTENCY_CONFLICT' });
    expect(await keys()).toEqual(before);
  });

  test('a retry finishes a creation that died after claiming its key', async () => {
    const { submit, store, redis, jobs } = await openRig();
    const job = await submit({ idempotency });
    await store.delete(`jobs/acme/${job.id}/manifest.json`);
    await redis.command('FLUSHALL');
    expect(await submit({ idempotency })).toEqual(job);
    expect(await jobs.get(job)).toMatchObject({ status: 'pending' });
  });

  test('a job stored just as Redis goes is accepted, and queued once it is back', async () => {
    const { submit, proxy, jobs } = await openRig();
    proxy.refuse();
    await submit();
    proxy.restore();
    await until('the job to be known', async () => (await jobs.countRequest('acme', 1000)).unfinishedJobs === 1);
    expect((await jobs.backlog())[0].waiting).toBe(1);
  });

  test("a report reads its source's upload in the same way, but chooses its own rows", async () => {
    const { submit, jobs } = await openRig();
    const source = await submit({ options: { decimal: ',', groupBy: 'a', from: '2024-01-01', priority: 'low' } });
    const report = await submit({ input: { sourceJobId: source.id, kind: 'rows' }, options: { groupBy: 'b' } });
    const second = await submit({ input: { sourceJobId: report.id, kind: 'totals' } });
    const { manifest, upload } = await jobs.get(second);
    expect(manifest.options).toEqual({ decimal: ',', groupBy: 'b' });
    expect([manifest.sourceJobId, upload.key]).toEqual([source.id, `jobs/acme/${source.id}/upload`]);

    const on = (sourceJobId, tenant = 'acme') => submit({ tenant, input: { sourceJobId, kind: 'totals' } });
    await expect(on(source.id, 'other')).rejects.toMatchObject({ code: 'JOB_NOT_FOUND' });
    await jobs.delete(source);
    await expect(on(report.id)).rejects.toMatchObject({ code: 'SOURCE_UNAVAILABLE' });
  });

  const question = { keys: ['a', 'b'], measures: ['max(c)'], negate: { d: 'refund' }, blankNames: 'keep' };
  const { keys, measures, ...rest } = question;
  test.each([
    ['a question, but not its exclude', { ...question, exclude: { d: 'test' } }, {}, question],
    ['no keys beside its groupBy', question, { groupBy: 'b' }, { groupBy: 'b', measures, ...rest }],
    ['no measures beside its sum', question, { sum: 'c' }, { keys, sum: 'c', ...rest }],
    [
      'no groupBy or sum beside its keys and measures',
      { groupBy: 'a', sum: 'c' },
      { keys, measures },
      { keys, measures },
    ],
  ])('a report inherits %s', async (_, ofSource, given, expected) => {
    const { submit, jobs } = await openRig();
    const source = await submit({ options: ofSource });
    const report = await submit({ input: { sourceJobId: source.id, kind: 'totals' }, options: given });
    expect((await jobs.get(report)).manifest.options).toEqual(expected);
  });

  test('a report on an inline upload keeps no copy of it', async () => {
    const { submit, jobs, store, keys } = await openRig();
    const inline = btoa('a,b\n1');
    const source = await submit({ input: { size: 5, inline } });
    const { upload } = await jobs.get(await submit({ input: { sourceJobId: source.id, kind: 'totals' } }));
    expect(String(await store.get(upload.key))).toBe('a,b\n1');
    await jobs.delete(source);
    const left = await Promise.all((await keys()).map(async (key) => String(await store.get(key))));
    expect(left).toEqual([expect.not.stringContaining(inline)]);
  });
});
