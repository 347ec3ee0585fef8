import { expect, onTestFinished, test } from 'vitest';
import { describeWith } from '../../../../tests/support/needs.ts';
import { startRedis } from '../../../../tests/support/redis.ts';
import { newJobId } from '../store/keys.ts';
import { Connection } from './connection.ts';
import { StateCache } from './state-cache.ts';

describeWith(['redis'], 'the state cache', () => {
  const newState = () => ({ manifest: { tenant: 'acme', id: newJobId() } });

  async function open() {
    const redis = await startRedis();
    const connection = new Connection(redis.url, 30_000);
    const cache = new StateCache(connection);
    onTestFinished(() => Promise.resolve(connection.redis.disconnect()).then(redis.stop));
    await connection.settled();
    await connection.ping();
    async function keysAfter(count) {
      const states = Array.from({ length: count }, newState);
      await Promise.all(states.map((state) => cache.put(state, cache.token)));
      await Promise.all(states.map((state) => cache.put({ ...state, ending: { status: 'cancelled' } })));
      return connection.redis.dbsize();
    }
    return { cache, keysAfter };
  }

  test('a write is refused once an ending could have been pushed out, or a deletion have expired', async () => {
    const { cache, keysAfter } = await open();
    const { token } = cache;
    await keysAfter(1999);
    expect(await cache.put(newState(), token)).toBe('cached');
    await keysAfter(1);
    expect(await cache.put(newState(), token)).toBe('stale');
    const secondsAgo = (seconds) => cache.token.replace(/\d+$/, (now) => now - seconds);
    expect(await cache.put(newState(), secondsAgo(300))).toBe('cached');
    expect(await cache.put(newState(), secondsAgo(600))).toBe('stale');
  });

  test('Redis holds no more keys after 5,000 ended jobs than after 2,500', async () => {
    const { keysAfter } = await open();
    expect([await keysAfter(2500), await keysAfter(2500)]).toEqual([2002, 2002]);
  });
});
