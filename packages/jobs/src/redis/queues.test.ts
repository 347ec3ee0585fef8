import { expect, test } from 'vitest';
import { describeWith } from '../../../../tests/support/needs.ts';
import { until } from '../../../../tests/support/until.ts';
import { completed, openRig, untilAborted } from '../testing/rig.ts';

const LARGE = 1 << 30;

describeWith(['redis'], 'the order of work', () => {
  async function startOrder({ work, drained }) {
    const order = [];
    await work({
      async runMain({ manifest }) {
        order.push(manifest.title);
        return completed();
      },
    });
    await drained();
    return order;
  }

  test('priority goes first, then age', async () => {
    const rig = await openRig();
    for (const title of ['low 1', 'normal 1', 'high 1', 'low 2', 'normal 2', 'high 2']) {
      await rig.submit({ options: { title, priority: title.split(' ')[0] } });
    }
    expect(await startOrder(rig)).toEqual(['high 1', 'high 2', 'normal 1', 'normal 2', 'low 1', 'low 2']);
  });

  test("tenants take turns, however many and however urgent one's jobs are", async () => {
    const rig = await openRig();
    const submit = (tenant, priority) => rig.submit({ tenant, options: { title: tenant, priority } });
    await Promise.all(Array.from({ length: 60 }, () => submit('a', 'high')));
    for (const tenant of 'bbbc') await submit(tenant, 'low');
    expect((await startOrder(rig)).join('')).toBe(`abcabab${'a'.repeat(57)}`);
    expect(await rig.redis.command('KEYS', 'tallyline:*turns:*:[lr]*')).toBe('*0\r\n');
  });

  test('a tenant alone gets every place, another a spare one, and the next free one goes to who holds fewest', async () => {
    const { submit, work, jobs } = await openRig();
    const started = [];
    const first = await submit({ tenant: 'a' });
    for (let count = 0; count < 5; count++) await submit({ tenant: 'a' });
    const runMain = (task) => started.push(task.manifest.tenant) && untilAborted(task);
    const processor = await work(
      { runMain },
      { concurrency: { small: 4, large: 1 }, sparePlaces: { small: 1, large: 1 } },
    );
    await until('four to start', () => started.length === 4);
    for (const tenant of 'bbbc') await submit({ tenant });
    await until('five to start', () => started.length === 5);
    await jobs.cancel(first);
    await until('six to start', () => started.length === 6);
    expect(started.join('')).toBe('aaaabc');
    await processor.stop(0);
    expect((await jobs.backlog())[0]).toMatchObject({ active: 0, waiting: 9 });
  });

  test('a small job runs while large ones fill their queue, and the backlog counts all of them', async () => {
    const { submit, work, reaches, jobs } = await openRig();
    const first = await submit({ size: LARGE });
    for (const priority of ['normal', 'low']) await submit({ size: LARGE, options: { priority } });
    await work({ runMain: async (task, { size }) => (size === LARGE ? untilAborted(task) : completed()) });
    await reaches(first, 'processing');
    await reaches(await submit(), 'completed');
    const large = (await jobs.backlog()).find(({ queue }) => queue === 'large');
    expect(large).toMatchObject({ waiting: 2, active: 1 });
    expect(large.oldestWaitingSeconds).toBeGreaterThan(0);
  });

  test('a job of a few megabytes goes before a far larger one, unless that is more urgent', async () => {
    const rig = await openRig();
    await rig.submit({ size: LARGE, options: { title: 'long' } });
    await rig.submit({ size: 5 << 20, options: { title: 'short' } });
    await rig.submit({ size: LARGE, options: { title: 'urgent', priority: 'high' } });
    expect(await startOrder(rig)).toEqual(['urgent', 'short', 'long']);
  });

  test("a job's shards and its merge go before jobs that have not begun", async () => {
    const { submit, work, drained } = await openRig();
    for (const title of ['first', 'second']) await submit({ size: LARGE, options: { title } });
    const order = [];
    await work({
      async runMain({ manifest }, _, checkpoint) {
        order.push(`${checkpoint ?? 'plan'} ${manifest.title}`);
        return checkpoint ? completed() : { checkpoint: 'merge', shards: [{ name: 'a' }, { name: 'b' }] };
      },
      runShard: async ({ manifest }, _, { name }) => order.push(`${name} ${manifest.title}`),
    });
    await until('every step', () => order.length === 8);
    await drained();
    expect(order).toEqual(
      ['first', 'second'].flatMap((job) => ['plan', 'a', 'b', 'merge'].map((step) => `${step} ${job}`)),
    );
  });
});
