import { connect } from 'node:net';
import { expect, test } from 'vitest';
import { until } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { useApi } from './rig/api.ts';
import { refusal, SALES } from './rig/caller.ts';

const CREATING = ['/api/upload', '/api/upload/json', '/api/upload/url', '/api/reports/csv', '/api/upload/resumable'];
const API_KEYS = 'acme:a,globex:g';

/** Each route's reply to a request whose body never comes. */
const knockEverywhere = (caller) =>
  Promise.all(
    CREATING.map((path) =>
      caller.begin('POST', path, { 'content-type': 'application/json', 'content-length': 1e6 }).reply(),
    ),
  );
const slotsInUse = (api, count) =>
  until(`${count} slots to be in use`, async () => (await api.metric('tallyline_uploads_active')) === count);

describeWith(['redis'], 'backpressure', () => {
  const { start, replica } = useApi();

  test('past the upload slots, 503 before the body, until a slot is free', async () => {
    const api = await start({ UPLOAD_SLOTS: '2' });
    const held = [api.begin('POST', '/api/upload'), api.begin('POST', '/api/upload')];
    await slotsInUse(api, 2);
    for (const reply of await knockEverywhere(api)) expect(reply).toMatchObject(refusal(503, 'BUSY'));
    expect(await api.metric('tallyline_refusals_total{reason="BUSY"}')).toBe(CREATING.length);

    held[0].sending.end(SALES);
    await slotsInUse(api, 1);
    const small = await Promise.all(Array.from({ length: 30 }, () => api.upload()));
    expect(small.map(({ status }) => status)).toEqual(Array(30).fill(202));
  });

  test('one tenant cannot hold every slot', async () => {
    const api = await start({ UPLOAD_SLOTS: '4', API_KEYS });
    for (let count = 0; count < 3; count++) api.as('a').begin('POST', '/api/upload');
    await slotsInUse(api, 3);
    expect(await api.as('a').upload()).toMatchObject(refusal(503, 'BUSY'));
    expect((await api.as('g').upload()).status).toBe(202);
  });

  test('a slot is freed when its request was queued behind another on a connection that died', async () => {
    const api = await start();
    const socket = connect(Number(new URL(api.url).port), '127.0.0.1');
    const stream = `GET /api/status/${await api.idOf()} HTTP/1.1\r\nHost: localhost\r\n\r\n`;
    socket.write(`${stream}${stream}POST /api/upload HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9000000\r\n\r\nx`);
    await slotsInUse(api, 1);
    socket.destroy();
    await slotsInUse(api, 0);
    await until('the streams to close', async () => (await api.metric('tallyline_open_streams')) === 0);
  });

  test('past MAX_PENDING_JOBS, 503 before the body, until a job ends', async () => {
    const api = await start({ MAX_PENDING_JOBS: '2' });
    const [first] = [await api.idOf(), await api.idOf()];
    for (const reply of await knockEverywhere(api)) expect(reply).toMatchObject(refusal(503, 'QUEUE_FULL'));
    await api.cancel(first);
    expect((await api.upload()).status).toBe(202);
  });

  test("past a tenant's rate, counted over all replicas, 429 for that tenant's new jobs alone", async () => {
    const env = { RATE_LIMIT_PER_MINUTE: '4', API_KEYS };
    const replicas = [await start(env), await replica(env)];
    for (const api of [...replicas, ...replicas]) expect((await api.as('a').upload()).status).toBe(202);
    for (const reply of await knockEverywhere(replicas[0].as('a'))) {
      expect(reply).toMatchObject(refusal(429, 'RATE_LIMITED', /4 jobs a minute/));
      expect(Number(reply.headers['retry-after'])).toBeLessThanOrEqual(60);
    }
    expect((await replicas[1].as('g').upload()).status).toBe(202);
    expect((await replicas[1].as('a').get('/api/jobs')).status).toBe(200);
  });
});
