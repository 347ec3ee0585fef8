import { expect, test } from 'vitest';
import { describeWith } from '../../../../tests/support/needs.ts';
import { until } from '../../../../tests/support/until.ts';
import { completed, gate, openRig } from '../testing/rig.ts';

describeWith(['redis'], 'a task that comes back to the processor that is still running it', () => {
  test('after its lock was lost, is not begun again', async () => {
    const { submit, work, jobs, redis, reaches } = await openRig();
    const job = await submit({ size: 1 << 30 });
    const { open, opened } = gate();
    const scans = [];
    const runner = {
      runMain: async (_task, _upload, checkpoint) =>
        checkpoint ? completed() : { checkpoint: 1, shards: [{ name: 'a' }] },
      runShard: (task) => scans.push(task) && opened,
    };
    await work(runner, { concurrency: { small: 1, large: 2 }, lockMs: 3000 });
    await until('the shard to begin', () => scans.length > 0);
    const large = jobs.queues().find(({ name }) => name === 'large');
    await redis.command('DEL', `${large.toKey(`${job.id}.a`)}:lock`);
    await until('its second delivery', async () => (await large.getJob(`${job.id}.a`)).attemptsStarted > 1);
    await expect(until('a second scan', () => scans.length > 1, 500)).rejects.toThrow();
    open();
    await reaches(job, 'completed');
  });

  test('after a flush, is shown as processing again by its next progress', async () => {
    const { submit, work, jobs, redis, reaches } = await openRig();
    const job = await submit();
    const { open, opened } = gate();
    const tasks = [];
    await work(
      { runMain: (task) => tasks.push(task) && opened.then(completed) },
      { concurrency: { small: 2, large: 1 } },
    );
    await until('the job to begin', () => tasks.length > 0);
    await redis.command('FLUSHALL');
    await jobs.get(job);
    await until('its second delivery', async () => (await jobs.backlog())[0].active === 1);
    tasks[0].report('all', 40);
    await reaches(job, 'processing');
    open();
    await reaches(job, 'completed');
    expect(tasks).toHaveLength(1);
  });
});
