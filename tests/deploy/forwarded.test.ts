import { expect, test } from 'vitest';
import { startRedis, startService, until } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';

describeWith(['redis'], 'forwarded headers', () => {
  test.each([
    [undefined, '127.0.0.1'],
    ['192.0.2.0/24', '127.0.0.1'],
    ['1', '203.0.113.2'],
    ['127.0.0.0/8', '203.0.113.2'],
    ['2', '203.0.113.1'],
  ])('with TRUST_PROXY=%s the client is %s', async (TRUST_PROXY, client) => {
    const redis = await startRedis();
    const status = await startService('status', { REDIS_URL: redis.url, TRUST_PROXY });
    await fetch(`${status.url}/api/jobs`, { headers: { 'x-forwarded-for': '203.0.113.1, 203.0.113.2' } });
    const { ip } = await until('the request to be logged', () =>
      status.logs.find(({ route }) => route === '/api/jobs'),
    );
    expect(ip).toBe(client);
    await Promise.all([status.kill(), redis.stop()]);
  });
});
