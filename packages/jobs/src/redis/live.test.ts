import { expect, onTestFinished, test } from 'vitest';
import { describeWith } from '../../../../tests/support/needs.ts';
import { startRedis } from '../../../../tests/support/redis.ts';
import { newJobId } from '../stored/job-id.ts';
import { Connection } from './connection.ts';
import { LiveJobs } from './live.ts';

describeWith(['redis'], 'live jobs', () => {
  const newState = () => ({ manifest: { tenant: 'acme', id: newJobId() } });

  async function open() {
    const redis = await startRedis();
    const connection = new Connection(redis.url, 30_000);
    const live = new LiveJobs(connection);
    onTestFinished(() => Promise.resolve(connection.redis.disconnect()).then(redis.stop));
    await connection.settled();
    await connection.ping();
    async function keysAfter(count) {
      const states = Array.from({ length: count }, newState);
      await Promise.all(states.map((state) => live.admit(state, live.moment)));
      await Promise.all(states.map((state) => live.finish(state, { status: 'cancelled' })));
      return connection.redis.dbsize();
    }
    return { live, keysAfter };
  }

  test('news is refused once an ending could have been pushed out, or a deletion have expired', async () => {
    const { live, keysAfter } = await open();
    const { moment } = live;
    await keysAfter(1999);
    expect(await live.admit(newState(), moment)).toBe('known');
    await keysAfter(1);
    expect(await live.admit(newState(), moment)).toBe('stale');
    const secondsAgo = (seconds) => live.moment.replace(/\d+$/, (now) => now - seconds);
    expect(await live.admit(newState(), secondsAgo(300))).toBe('known');
    expect(await live.admit(newState(), secondsAgo(600))).toBe('stale');
  });

  test('Redis holds no more keys after 5,000 ended jobs than after 2,500', async () => {
    const { keysAfter } = await open();
    expect([await keysAfter(2500), await keysAfter(2500)]).toEqual([2002, 2002]);
  });
});
