import { expect, onTestFinished, test } from 'vitest';
import { createBucket, startProxy, until } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { useApi } from './rig/api.ts';
import { refusal } from './rig/caller.ts';

describeWith(['redis', 's3'], 'an outage', () => {
  const suite = useApi();

  test.each([
    ['redis', 'refuse', /Redis/],
    ['redis', 'hang', /Redis/],
    ['store', 'refuse', /object store/],
    ['store', 'hang', /object store/],
  ])('of %s (%s) is a 503, is named by /readyz, and passes with no restart', async (name, fault, words) => {
    const bucket = await createBucket();
    const proxies = { redis: await startProxy(suite.redis.url), store: await startProxy(bucket.endpoint) };
    onTestFinished(() => Promise.all([proxies.redis.stop(), proxies.store.stop()]));
    const storeConfig = { ...bucket.config, endpoint: proxies.store.url, timeoutMs: 2000 };
    const api = await suite.start({ REDIS_URL: proxies.redis.url }, { storeConfig });
    const id = await until('a first job', () => api.idOf());

    proxies[name][fault]();
    const [readiness, health, gauge, ...replies] = await Promise.all([
      api.get('/readyz'),
      api.get('/healthz'),
      api.metric(`tallyline_dependency_up{dependency="${name}"}`),
      api.upload(),
      api.post('/api/upload/json', { data: [{ department: 'Toys', sales: 1 }] }),
      api.get('/api/jobs'),
    ]);
    expect(readiness).toMatchObject({ status: 503, body: { status: 'unavailable', dependencies: { [name]: 'down' } } });
    expect([health.status, gauge]).toEqual([200, 0]);
    for (const reply of replies) {
      expect(reply).toMatchObject(refusal(503, 'UNAVAILABLE', words));
      expect(reply.body.error).not.toMatch(/127\.0\.0\.1|test-/);
    }

    proxies[name].restore();
    await until('the service to be ready', async () => (await api.get('/readyz')).status === 200);
    await until('an upload to be taken', () => api.idOf());
    expect((await api.job(id)).status).toBe('pending');
  });
});
