import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { scratchFolder, until } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { useApi } from './rig/api.ts';
import { refusal, SALES } from './rig/caller.ts';

const logged = (api, requestId) =>
  until('a log line', () => api.logs.find((line) => line.requestId === requestId && line.msg === 'Request'));

describeWith(['redis'], 'what an operator sees', () => {
  const { start } = useApi();

  test('metrics count requests by route, never by path', async () => {
    const api = await start();
    const id = await api.idOf();
    await Promise.all([api.job(id), api.job('unknown'), api.get('/nowhere/unknown')]);
    const requests = (labels) => api.metric(`tallyline_http_requests_total{${labels}}`);
    expect(await requests('method="POST",route="/api/upload",status="202"')).toBe(1);
    expect(await requests('method="GET",route="/api/status/:id",status="404"')).toBe(1);
    expect(await api.metric('tallyline_upload_bytes_total')).toBe(SALES.length);
    const { body } = await api.get('/metrics');
    expect(body).not.toMatch(new RegExp(`${id}|nowhere`));
    const waiting = [...body.matchAll(/^tallyline_backlog\{.*state="waiting"\} (\d+)/gm)];
    expect(waiting.reduce((sum, [, count]) => sum + Number(count), 0)).toBe(1);
  });

  test("a request's id is kept if it is plain, and is in the reply and the log", async () => {
    const api = await start();
    const { headers, body } = await api.upload(SALES, '', { 'x-request-id': 'trace-1' });
    expect(headers['x-request-id']).toBe('trace-1');
    expect(await logged(api, 'trace-1')).toMatchObject({ jobId: body.jobId, route: '/api/upload', status: 202 });

    const refused = await api.get('/nowhere', { 'x-request-id': '"<b>' });
    expect(refused).toMatchObject(refusal(404, 'NOT_FOUND'));
    expect(refused.body.requestId).toMatch(/^[\da-f-]{36}$/);
    expect(refused.headers['x-request-id']).toBe(refused.body.requestId);
  });

  test('the cause of a fault is in the log and not in the reply', async () => {
    const api = await start();
    vi.spyOn(api.store, 'put').mockRejectedValue(new Error('a private detail'));
    const { body } = await api.upload();
    expect(body.code).toBe('INTERNAL');
    expect(body.error).not.toContain('private');
    expect(api.logs.find(({ err }) => err)).toMatchObject({
      requestId: body.requestId,
      err: { message: 'a private detail' },
    });
  });

  test.each([
    [undefined, '127.0.0.1'],
    ['192.0.2.0/24', '127.0.0.1'],
    ['1', '198.51.100.2'],
    ['127.0.0.0/8', '198.51.100.2'],
    ['2', '198.51.100.1'],
  ])('with TRUST_PROXY=%s the client is %s', async (TRUST_PROXY, ip) => {
    const api = await start({ TRUST_PROXY });
    await api.get('/api/jobs', { 'x-request-id': 'r', 'x-forwarded-for': '198.51.100.1, 198.51.100.2' });
    expect(await logged(api, 'r')).toMatchObject({ ip });
  });

  test('a request that is cut short is counted as the client leaving, not as a fault', async () => {
    const api = await start();
    const { sending } = api.begin('POST', '/api/upload', { 'x-request-id': 'cut' });
    sending.write(SALES);
    await until('the upload to begin', () => api.metric('tallyline_upload_bytes_total'));
    sending.destroy();
    expect(await logged(api, 'cut')).toMatchObject({ status: 499 });
  });

  test('the queue board is off by default', async () => {
    const api = await start();
    expect((await api.get('/admin/queues')).status).toBe(404);
  });

  test("every route of the queue board takes the operator's key and no other, and none changes a queue", async () => {
    const api = await start({ OPERATOR_KEY: 'open:sesame', API_KEYS: 'acme:key' });
    await api.as('key').idOf();
    const routes = api.routes.filter(({ url }) => url.startsWith('/admin'));
    expect(routes.length).toBeGreaterThan(5);
    for (const { method, url } of routes) {
      for (const caller of [api, api.as('key')])
        expect([url, (await caller.send(method, url)).status]).toEqual([url, 401]);
    }
    const page = await api.get('/admin/queues', { authorization: `Basic ${btoa('anyone:open:sesame')}` });
    expect(page.body).toContain('<title>Tallyline</title>');

    const operator = api.as('open:sesame');
    const { queues } = (await operator.get('/admin/queues/api/queues')).body;
    expect(queues.reduce((sum, { counts }) => sum + counts.waiting + counts.prioritized, 0)).toBe(1);
    expect((await operator.send('PUT', `/admin/queues/api/queues/${queues[0].name}/pause`)).status).toBe(405);
    expect((await operator.send('PUT', '/admin/queues/api/queues/pause')).status).toBeLessThan(500);
    expect((await operator.get('/admin/queues/api/queues')).body.queues.filter(({ isPaused }) => isPaused)).toEqual([]);
    expect((await operator.get('/api/jobs')).status).toBe(401);
  });

  test("the page's files need no key, come under a strict policy, and are all that is served", async () => {
    const folder = scratchFolder();
    const pageDirectory = join(folder, 'web');
    mkdirSync(join(pageDirectory, 'assets'), { recursive: true });
    for (const name of ['web/index.html', 'web/assets/app-1a2b.js', 'outside.txt'])
      writeFileSync(join(folder, name), name);
    const api = await start({ API_KEYS: 'acme:key' }, { pageDirectory });

    const { body, headers } = await api.get('/');
    expect([body, headers['cache-control']]).toEqual(['web/index.html', 'no-cache']);
    expect(headers['content-security-policy']).toMatch(/^default-src 'self';.*frame-ancestors 'none'/);
    expect(headers['content-security-policy']).not.toMatch(/unsafe|data:|https?:/);
    expect((await api.get('/assets/app-1a2b.js')).headers['cache-control']).toContain('immutable');
    for (const path of ['/assets/old.js', '/../outside.txt', '/assets/..%2f..%2foutside.txt']) {
      expect(await api.get(path)).toMatchObject(refusal(404, 'NOT_FOUND'));
    }
  });
});
