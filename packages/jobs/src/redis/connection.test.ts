import { expect, test } from 'vitest';
import { describeWith } from '../../../../tests/support/needs.ts';
import { until } from '../../../../tests/support/until.ts';
import { openRig } from '../testing/rig.ts';

describeWith(['redis'], 'Redis', () => {
  test.each(['refuse', 'hang'])('calls are refused while its connections %s, and work again after', async (fault) => {
    const { submit, jobs, proxy } = await openRig({ redisTimeoutMs: 1000 });
    await until('Redis', () => jobs.ping().then(() => true));
    const job = await submit();
    proxy[fault]();
    const calls = [
      jobs.get(job),
      jobs.cancel(job),
      jobs.delete(job),
      jobs.countRequest('a', 1),
      jobs.backlog(),
      jobs.ping(),
    ];
    calls.push(jobs.list('acme', { limit: 1 }), jobs.watch(job, new AbortController().signal).next());
    const results = await Promise.allSettled(calls);
    expect(results.map(({ reason }) => reason?.code)).toEqual(calls.map(() => 'UNAVAILABLE'));
    proxy.restore();
    expect(await until('the job', () => jobs.get(job))).toMatchObject({ status: 'pending' });
  });

  test('a processor can start and stop while it is down', async () => {
    const { submit, work, reaches, proxy } = await openRig();
    proxy.refuse();
    await (await work()).stop(10);
    await work();
    proxy.restore();
    expect(await reaches(await submit(), 'completed')).toMatchObject({ progress: 100 });
  });

  test('a policy that could drop jobs is reported', async () => {
    const { logs } = await openRig({ redisArgs: ['--maxmemory-policy', 'allkeys-lru'] });
    const { message } = await until('the report', () => logs.find(({ policy }) => policy === 'allkeys-lru'));
    expect(message).toContain('Set it to noeviction');
  });

  test('requests are counted by tenant and window', async () => {
    const { jobs } = await openRig();
    await jobs.countRequest('a', 60_000);
    expect([await jobs.countRequest('a', 60_000), await jobs.countRequest('b', 20)]).toMatchObject([
      { requests: 2 },
      { requests: 1 },
    ]);
    await until('a new window', async () => (await jobs.countRequest('b', 20)).requests === 1);
  });
});
