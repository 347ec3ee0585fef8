import { expect, onTestFinished, test } from 'vitest';
import { describeWith } from '../../../../tests/support/needs.ts';
import { startRedis } from '../../../../tests/support/redis.ts';
import { newJobId } from '../stored/job-id.ts';
import { Connection } from './connection.ts';
import { LiveJobs } from './live.ts';

describeWith(['redis'], 'live jobs', () => {
  test('Redis holds no more keys after 5,000 ended jobs than after 2,500', async () => {
    const redis = await startRedis();
    const connection = new Connection(redis.url, 30_000);
    onTestFinished(() => Promise.resolve(connection.redis.disconnect()).then(redis.stop));
    await connection.settled();
    const live = new LiveJobs(connection);
    async function keysAfter(count) {
      const states = Array.from({ length: count }, () => ({ manifest: { tenant: 'acme', id: newJobId() } }));
      await Promise.all(states.map((state) => live.admit(state)));
      await Promise.all(states.map((state) => live.finish(state, { status: 'cancelled' })));
      return connection.redis.dbsize();
    }
    expect([await keysAfter(2500), await keysAfter(2500)]).toEqual([2001, 2001]);
  });
});
