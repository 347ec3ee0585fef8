import { expect, test } from 'vitest';
import { describeWith } from '../../../../tests/support/needs.ts';
import { until } from '../../../../tests/support/until.ts';
import { completed, openRig } from '../testing/rig.ts';

describeWith(['redis'], 'watching a job', () => {
  function follow(jobs, job, signal = new AbortController().signal) {
    const seen = [];
    const ended = (async () => {
      for await (const { status, progress } of jobs.watch(job, signal)) seen.push(`${status} ${progress}`);
      return seen;
    })();
    return { seen, ended, begun: until('the first state', () => seen.length > 0) };
  }

  test('gives every change in order, counts a repeated part once, and ends with the job', async () => {
    const { submit, jobs, work } = await openRig();
    const job = await submit();
    const { begun, ended } = follow(jobs, job);
    await begun;
    await work({
      async runMain({ report }) {
        for (const [part, points] of [
          ['a', 10],
          ['b', 5.5],
          ['a', 4],
          ['a', 20],
          ['b', 200],
        ])
          report(part, points);
        return completed();
      },
    });
    const progress = [0, 10, 15, 25, 99].map((points) => `processing ${points}`);
    expect(await ended).toEqual(['pending 0', ...progress, 'completed 100']);
    expect(await follow(jobs, job).ended).toEqual(['completed 100']);
  });

  test('an ending that nobody heard is found after the reconnect', async () => {
    const { submit, jobs, proxy, redis, store } = await openRig();
    const job = await submit();
    const { begun, ended } = follow(jobs, job);
    await begun;
    proxy.refuse();
    await store.put(`jobs/acme/${job.id}/ending.json`, '{"format":1,"status":"cancelled","endedAt":1,"progress":0}');
    await redis.command('FLUSHALL');
    proxy.restore();
    expect(await ended).toEqual(['pending 0', 'cancelled 0']);
  });

  test('ends on a delete or an abort, and leaves no subscription', async () => {
    const { submit, jobs, redis } = await openRig();
    const [deleted, kept] = [await submit(), await submit()];
    const leave = new AbortController();
    const watchers = [follow(jobs, deleted), follow(jobs, deleted), follow(jobs, kept, leave.signal)];
    await Promise.all(watchers.map(({ begun }) => begun));
    await jobs.delete(deleted);
    leave.abort();
    for (const { ended } of watchers) expect(await ended).toEqual(['pending 0']);
    expect(await follow(jobs, deleted).ended).toEqual([]);
    await until('no channels', async () => (await redis.command('PUBSUB', 'CHANNELS')).startsWith('*0'));
  });
});
