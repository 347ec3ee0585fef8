import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { startProxy, until } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { useApi } from './rig/api.ts';
import { refusal, SALES } from './rig/caller.ts';

const statuses = async (stream) => (await stream.ended).map(({ status }) => status);
const openStreams = (api, count) =>
  until(`${count} open streams`, async () => (await api.metric('tallyline_open_streams')) === count);

describeWith(['redis'], "a job's events", () => {
  const suite = useApi();

  test('begin with its state and end with its last, on any replica and however late', async () => {
    const api = await suite.start();
    const other = await suite.replica({ DATA_DIR: api.settings.dataDir });
    const id = await api.idOf();
    const stream = await other.follow(id);
    await api.cancel(id);
    expect(await statuses(stream)).toEqual(['pending', 'cancelled']);
    expect(stream.text()).toMatch(/^(data: \{.*\}\n\n){2}$/);
    expect(await statuses(await other.follow(id))).toEqual(['cancelled']);
  });

  test('miss no end that comes while the stream is opening', async () => {
    const api = await suite.start();
    for (let round = 0; round < 20; round++) {
      const id = await api.idOf();
      const [, stream] = await Promise.all([api.cancel(id), api.follow(id)]);
      expect((await statuses(stream)).at(-1)).toBe('cancelled');
    }
  });

  test('miss no end that was published while Redis was out of reach', async () => {
    const api = await suite.start();
    const proxy = await startProxy(suite.redis.url);
    onTestFinished(() => proxy.stop());
    const cutOff = await suite.replica({ DATA_DIR: api.settings.dataDir, REDIS_URL: proxy.url });
    const id = await api.idOf();
    const stream = await cutOff.follow(id);
    proxy.refuse();
    await api.cancel(id);
    proxy.restore();
    expect(await statuses(stream)).toEqual(['pending', 'cancelled']);
  });

  test('are kept flowing through proxies', async () => {
    const api = await suite.start({}, { heartbeatMs: 20 });
    const stream = await api.follow(await api.idOf());
    expect(stream.headers).toMatchObject({
      'content-type': 'text/event-stream; charset=utf-8',
      'x-accel-buffering': 'no',
      'cache-control': expect.stringContaining('no-transform'),
    });
    await until('two heartbeats', () => stream.text().endsWith('\n\n:\n\n:\n\n'));
  });

  test('end when the job is deleted', async () => {
    const api = await suite.start();
    const id = await api.idOf();
    const [waiting, stream] = [api.get(`/api/status/${id}?wait=50`), await api.follow(id)];
    await api.send('DELETE', `/api/analysis/${id}`);
    await stream.ended;
    expect(await waiting).toMatchObject(refusal(404, 'JOB_NOT_FOUND'));
    expect(await api.get(`/api/status/${id}`)).toMatchObject(refusal(404, 'JOB_NOT_FOUND'));
  });

  test('share a fixed number of Redis connections, and leave no subscription behind', async () => {
    const api = await suite.start();
    const connections = async () => /connected_clients:(\d+)/.exec(await suite.redis.command('INFO', 'clients'))[1];
    const ids = await Promise.all(Array.from({ length: 20 }, () => api.idOf()));
    const [before, channels] = [await connections(), await suite.redis.command('PUBSUB', 'CHANNELS')];
    const streams = await Promise.all(Array.from({ length: 200 }, (_, n) => api.follow(ids[n % ids.length])));
    await openStreams(api, 200);
    expect(await connections()).toBe(before);
    for (const stream of streams) stream.leave();
    await openStreams(api, 0);
    await until('no subscriptions', async () => (await suite.redis.command('PUBSUB', 'CHANNELS')) === channels);
  });

  test('can be waited for as JSON, up to a time', async () => {
    const api = await suite.start();
    const id = await api.idOf();
    const waiting = api.ended(id);
    for (const wait of [0, 0.1]) expect((await api.get(`/api/status/${id}?wait=${wait}`)).body.status).toBe('pending');
    await api.cancel(id);
    expect((await waiting).status).toBe('cancelled');
    expect(await api.get(`/api/status/${id}?wait=soon`)).toMatchObject(refusal(400, 'INVALID_REQUEST', /"wait"/));
  });
});

describeWith(['redis'], 'closing the server', () => {
  const { start } = useApi();
  const uploadBegun = (api) => until('the upload to begin', () => api.metric('tallyline_upload_bytes_total'));

  test('ends streams, answers waiters, lets an upload finish and waits for no silent connection', async () => {
    const api = await start({ SHUTDOWN_TIMEOUT_MS: '600000' });
    const id = await api.idOf();
    const silent = connect(Number(new URL(api.url).port), '127.0.0.1').resume();
    const [waiting, stream] = [api.ended(id), await api.follow(id)];
    const { sending, reply } = api.begin('POST', '/api/upload');
    sending.write(SALES);
    await until('the upload to begin', () => api.metric('tallyline_uploads_active'));

    const closed = Promise.all([api.app.close(), once(silent, 'close')]);
    expect(await statuses(stream)).toEqual(['pending']);
    expect((await waiting).status).toBe('pending');
    sending.end(SALES);
    expect((await reply()).status).toBe(202);
    await closed;
  });

  test('cuts an upload that outlasts the deadline, and keeps nothing of it', async () => {
    const api = await start({ SHUTDOWN_TIMEOUT_MS: '200' });
    const { sending, reply } = api.begin('POST', '/api/upload');
    sending.write(SALES);
    await uploadBegun(api);
    await api.app.close();
    await expect(reply()).rejects.toThrow();
    await until('the store to be empty', async () => (await api.stored()).length === 0);
  });
});
