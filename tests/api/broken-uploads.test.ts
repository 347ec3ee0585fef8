import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createBucket, startProxy, until } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { useApi } from './rig/api.ts';
import { FORM, FORM_END, field, file, fileStart, refusal, SALES } from './rig/caller.ts';

const MiB = 2 ** 20;
const WAYS = [
  { way: 'raw', headers: {}, head: '', tail: '' },
  { way: 'form', headers: FORM, head: fileStart(), tail: `\r\n${FORM_END}` },
];

const nothingLeft = (api) =>
  until('the store to be empty and the slots free', async () => {
    return (await api.stored()).length === 0 && (await api.metric('tallyline_uploads_active')) === 0;
  });

/** Writes a body of a gibibyte for as long as the server takes it, whatever it answers meanwhile. */
async function insist(api, path, headers, head) {
  const socket = connect({ port: Number(new URL(api.url).port), host: '127.0.0.1', allowHalfOpen: true });
  const lines = Object.entries({ host: 'localhost', 'content-length': 1024 * MiB, ...headers }).map((pair) =>
    pair.join(': '),
  );
  let reply = '';
  let sent = 0;
  socket.on('error', () => {});
  socket.on('data', (more) => {
    reply += more;
  });
  socket.write(`POST ${path} HTTP/1.1\r\n${lines.join('\r\n')}\r\n\r\n${head}`);
  const chunk = Buffer.alloc(MiB, 'x');
  while (sent < 1023 * MiB && !(await new Promise((resolve) => socket.write(chunk, resolve)))) sent += MiB;
  socket.destroy();
  return { reply, sent };
}

describeWith(['redis'], 'an upload that goes wrong', () => {
  const { start } = useApi();

  describe.each(WAYS)('$way', ({ headers, head, tail }) => {
    test('leaves nothing when the client goes away', async () => {
      const api = await start();
      const { sending } = api.begin('POST', '/api/upload', headers);
      sending.write(head + 'x'.repeat(MiB));
      await until('the write to begin', async () => (await api.stored()).length > 0);
      sending.destroy();
      await nothingLeft(api);
      expect(api.logs.filter(({ level }) => level >= 40)).toEqual([]);
    });

    test('is ended when the client falls silent', async () => {
      const api = await start({ UPLOAD_IDLE_TIMEOUT_MS: '300' });
      const { sending, reply } = api.begin('POST', '/api/upload', headers);
      sending.write(head + SALES);
      expect(await reply()).toMatchObject(refusal(408, 'UPLOAD_IDLE', /0.3 s/));
      await nothingLeft(api);
    });

    test('is not ended for being slow', async () => {
      const api = await start({ UPLOAD_IDLE_TIMEOUT_MS: '800' });
      const { sending, reply } = api.begin('POST', '/api/upload', headers);
      sending.write(head);
      for (const character of SALES) await Promise.all([sending.write(character), sleep(20)]);
      sending.end(tail);
      expect(String(await api.uploadOf(await api.idOf(reply())))).toBe(SALES);
      expect(api.app.server.requestTimeout).toBe(0);
    });
  });

  test('leaves nothing when the client goes away, or falls silent, after the file of a form', async () => {
    const api = await start({ UPLOAD_IDLE_TIMEOUT_MS: '1500' });
    for (const goesAway of [true, false]) {
      const { sending, reply } = api.begin('POST', '/api/upload', FORM);
      sending.write(file(SALES.repeat(100)) + field('title', 'unfinished'));
      await until('the file to be stored', async () => (await api.stored())[0]?.size === 100 * SALES.length);
      if (goesAway) sending.destroy();
      else expect(await reply()).toMatchObject(refusal(408, 'UPLOAD_IDLE'));
      await nothingLeft(api);
    }
  });

  test.each(['/api/upload', '/api/upload/json', '/api/reports/csv'])(
    'is ended when no byte comes to %s',
    async (path) => {
      const api = await start({ UPLOAD_IDLE_TIMEOUT_MS: '200' });
      const { reply } = api.begin('POST', path, { 'content-type': 'application/json', 'content-length': 10 });
      expect(await reply()).toMatchObject({ ...refusal(408, 'UPLOAD_IDLE'), headers: { connection: 'close' } });
    },
  );

  test.each([
    ['an option', 400, '/api/upload?period=x', {}, ''],
    ['a field', 400, '/api/upload', FORM, field('period', 'x') + fileStart()],
    ['its encoding', 400, '/api/upload', { 'content-encoding': 'gzip' }, ''],
    ['its path', 404, '/api/uploads', {}, ''],
  ])('is not read to its end once refused for %s', async (_, status, path, headers, head) => {
    const api = await start();
    const { reply, sent } = await insist(api, path, headers, head);
    expect(reply).toMatch(new RegExp(`^HTTP/1.1 ${status} .*"requestId"`, 's'));
    // What was sent lies in the buffers of the two sockets.
    expect(sent).toBeLessThan(64 * MiB);
  });

  test('gives its refusal to a fetch that is still writing', async () => {
    const api = await start({ MAX_UPLOAD_BYTES: '1MiB' });
    const form = new FormData();
    form.set('file', new Blob([Buffer.alloc(6 * MiB)]), 'large.csv');
    for (const body of Array(5)
      .fill([form, Buffer.alloc(20 * MiB)])
      .flat()) {
      const response = await fetch(`${api.url}/api/upload`, { method: 'POST', body });
      expect({ status: response.status, body: await response.json() }).toMatchObject(refusal(413, 'UPLOAD_TOO_LARGE'));
    }
  });

  test('is asked for, under Expect: 100-continue, only if it is let in', async () => {
    const api = await start({ MAX_UPLOAD_BYTES: '1000' });
    const refused = api.begin('POST', '/api/upload', { expect: '100-continue', 'content-length': 1001 });
    const asked = vi.fn();
    refused.sending.on('continue', asked);
    expect(await refused.reply()).toMatchObject(refusal(413, 'UPLOAD_TOO_LARGE'));
    expect(asked).not.toHaveBeenCalled();

    const welcome = api.begin('POST', '/api/upload', { expect: '100-continue', 'content-length': SALES.length });
    await once(welcome.sending, 'continue');
    welcome.sending.end(SALES);
    expect((await welcome.reply()).status).toBe(202);
  });
});

describeWith(['redis', 's3'], 'an upload to S3 that goes wrong', () => {
  const { start } = useApi();

  async function behindProxy(env = {}) {
    const bucket = await createBucket();
    const proxy = await startProxy(bucket.endpoint);
    onTestFinished(() => proxy.stop());
    return { proxy, api: await start(env, { storeConfig: { ...bucket.config, endpoint: proxy.url } }) };
  }

  describe.each(WAYS)('$way', ({ headers, head, tail }) => {
    test('strands no part when the client goes away', async () => {
      const { api } = await behindProxy();
      const { sending } = api.begin('POST', '/api/upload', headers);
      sending.write(head + 'x'.repeat(12 * MiB));
      await until('a multipart upload', async () => (await api.stored()).length > 0);
      sending.destroy();
      await nothingLeft(api);
    });

    test('gets a 503, and does not hang, when the store fails in mid-body', async () => {
      const { api, proxy } = await behindProxy();
      const { sending, reply } = api.begin('POST', '/api/upload', headers);
      sending.write(head + 'x'.repeat(12 * MiB));
      await until('a multipart upload', async () => (await api.stored()).length > 0);
      proxy.refuse();
      sending.write('x'.repeat(12 * MiB));
      expect(await reply()).toMatchObject(refusal(503, 'UNAVAILABLE', /object store/));
      proxy.restore();
      expect((await api.get('/api/jobs')).body.jobs).toEqual([]);
    });

    test('is held back by a stalled store, and not taken for idle', async () => {
      const { api, proxy } = await behindProxy({ UPLOAD_IDLE_TIMEOUT_MS: '800' });
      const { sending, reply } = api.begin('POST', '/api/upload', headers);
      proxy.hang();
      sending.write(head);
      sending.write(Buffer.alloc(80 * MiB, 'x'));
      sending.end(tail);
      await sleep(2000);
      expect(await api.metric('tallyline_upload_bytes_total')).toBeLessThan(60 * MiB);
      proxy.restore();
      expect((await reply()).status).toBe(202);
      expect(await api.metric('tallyline_upload_bytes_total')).toBe(80 * MiB);
    });
  });
});
