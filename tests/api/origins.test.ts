import { expect, test } from 'vitest';
import { describeWith } from '../support/needs.ts';
import { useApi } from './rig/api.ts';
import { refusal, SALES } from './rig/caller.ts';

const FRIEND = 'https://app.example';
const foreign = refusal(403, 'ORIGIN_NOT_ALLOWED');

describeWith(['redis'], 'a service without keys', () => {
  const { start } = useApi();

  test.each(['0.0.0.0', '::', '192.0.2.1', 'sales.example'])('does not start on %s', async (HOST) => {
    await expect(start({ HOST })).rejects.toThrow(/API_KEYS.*AUTH=off/);
  });

  test('may be opened on purpose, but keys always win', async () => {
    const open = await start({ HOST: '0.0.0.0', AUTH: 'off' });
    expect((await open.get('/api/jobs', { host: 'sales.example' })).status).toBe(200);
    const keyed = await start({ HOST: '0.0.0.0', AUTH: 'off', API_KEYS: 'acme:key' });
    expect((await keyed.get('/api/jobs')).status).toBe(401);
  });

  test('refuses a page on another origin on every route of the API', async () => {
    const api = await start({ CORS_ORIGINS: FRIEND });
    const routes = api.routes.filter(({ url }) => /^\/api\/(?!files)/.test(url));
    expect(routes.length).toBeGreaterThan(15);
    for (const origin of ['https://other.example', 'null', 'http://127.0.0.1:1', `${FRIEND}.other.example`]) {
      for (const { method, url } of routes) {
        const { status, headers } = await api.send(method, url, SALES, { origin, 'content-type': 'text/plain' });
        expect([method, url, status, headers['access-control-allow-origin']]).toEqual([method, url, 403, undefined]);
      }
    }
    expect(await api.stored()).toEqual([]);
  });

  test('cannot be read through a script or image tag, which sends no Origin', async () => {
    const api = await start();
    expect((await api.get('/api/jobs')).headers).toMatchObject({
      'cross-origin-resource-policy': 'same-origin',
      'x-content-type-options': 'nosniff',
      'cache-control': 'no-store',
    });
  });

  test.each([{}, { HOST: '0.0.0.0', AUTH: 'off', PUBLIC_URL: 'http://localhost:4000' }])(
    'refuses a foreign name that was pointed at it, with %j',
    async (env) => {
      const api = await start(env);
      for (const host of ['other.example:4000', 'localhost.other.example', '127.0.0.1.other.example']) {
        expect(await api.get('/api/jobs', { host, origin: `http://${host}` })).toMatchObject(foreign);
      }
      for (const host of ['localhost:4000', '[::1]:4000', '127.0.0.2']) {
        expect((await api.upload(SALES, '', { host, origin: `http://${host}` })).status).toBe(202);
      }
    },
  );

  test('takes its own page at PUBLIC_URL', async () => {
    const api = await start({ PUBLIC_URL: 'https://sales.example/' });
    for (const headers of [{}, { host: 'sales.example' }]) {
      const reply = await api.upload(SALES, '', { ...headers, origin: 'https://sales.example' });
      expect(reply.headers.location).toBe(`https://sales.example/api/status/${reply.body.jobId}`);
    }
  });
});

describeWith(['redis'], 'a page in CORS_ORIGINS', () => {
  const { start } = useApi();

  test('passes its preflight without a key, and can read replies, errors and streams', async () => {
    const api = await start({ CORS_ORIGINS: `https://first.example, ${FRIEND}/`, API_KEYS: 'acme:key' });
    const allowed = { 'access-control-allow-origin': FRIEND };
    const asking = { 'access-control-request-method': 'DELETE', 'access-control-request-headers': 'authorization' };
    for (const path of ['/api/upload', '/api/analysis/x', '/api/upload/resumable']) {
      expect(await api.send('OPTIONS', path, undefined, { origin: FRIEND, ...asking })).toMatchObject({
        status: 204,
        headers: { ...allowed, 'access-control-allow-headers': 'authorization' },
      });
    }
    expect(await api.get('/api/jobs', { origin: FRIEND })).toMatchObject({ status: 401, headers: allowed });

    const { headers, body } = await api.as('key').upload(SALES, '', { origin: FRIEND });
    expect(headers).toMatchObject({
      ...allowed,
      'access-control-expose-headers': expect.stringMatching(/Retry-After/),
    });
    expect((await api.as('key').follow(body.jobId, { origin: FRIEND })).headers).toMatchObject(allowed);
  });
});
