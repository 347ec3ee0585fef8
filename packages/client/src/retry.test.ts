import { getEventListeners } from 'node:events';
import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { startSite } from '../../../tests/support/site.ts';
import { Tallyline, TallylineError } from './index.ts';

const accept = (response) => response.writeHead(202).end('{"jobId":"j1"}');
const refuse = (response, status, headers = {}) =>
  response.writeHead(status, headers).end(JSON.stringify({ error: 'Not now.', code: 'BUSY', requestId: 'r1' }));

test('sends the same body and idempotency key after a 429, a 503 and a lost connection', async () => {
  const answers = [(r) => refuse(r, 429, { 'retry-after': 1 }), (r) => refuse(r, 503), (r) => r.destroy(), accept];
  const { url, visits } = await startSite((response, _, count) => answers[count - 1](response));
  const { signal } = new AbortController();
  expect(await new Tallyline({ url }).upload('a,1\n', { signal })).toBe('j1');
  expect(visits.map(({ body }) => String(body))).toEqual(Array(4).fill('a,1\n'));
  expect(visits.map(({ headers }) => headers['idempotency-key'])).toEqual(Array(4).fill(expect.stringMatching(/.{8}/)));
  expect(new Set(visits.map(({ headers }) => headers['idempotency-key'])).size).toBe(1);
  expect(visits[1].at - visits[0].at).toBeGreaterThanOrEqual(1000);
});

test('throws a refusal at once, with its code, status and request id', async () => {
  const { url, visits } = await startSite((response) => refuse(response, 400));
  const error = await new Tallyline({ url }).job('j1').catch((error) => error);
  expect(error).toBeInstanceOf(TallylineError);
  expect(error).toMatchObject({ message: 'Not now.', code: 'BUSY', status: 400, requestId: 'r1' });
  expect(visits).toHaveLength(1);
});

test('gives up when its time is spent, or would be before Retry-After', async () => {
  const { url, visits } = await startSite((response, { url }) =>
    url.endsWith('later') ? refuse(response, 503, { 'retry-after': 3600 }) : response.destroy(),
  );
  await expect(new Tallyline({ url }).job('later')).rejects.toMatchObject({ retryAfterMs: 3_600_000 });
  expect(visits).toHaveLength(1);
  await expect(new Tallyline({ url, retryForMs: 300 }).job('j1')).rejects.toMatchObject({ code: 'NETWORK' });
  expect(visits.length).toBeGreaterThan(2);
});

test('stops waiting when the signal aborts, and leaves no listener on it', async () => {
  const { url } = await startSite((response) => refuse(response, 503, { 'retry-after': 3000 }));
  const stop = new AbortController();
  const client = new Tallyline({ url, retryForMs: Infinity, onRetry: () => setTimeout(() => stop.abort('enough')) });
  await expect(client.jobs({ signal: stop.signal })).rejects.toBe('enough');
  expect(getEventListeners(stop.signal, 'abort')).toEqual([]);
});

test('sends a stream once, but a function that opens one again', async () => {
  const { url, visits } = await startSite((response, _, count) =>
    count < 3 ? refuse(response, 503) : accept(response),
  );
  const open = () => Readable.from(['é,', '1\n']);
  await expect(new Tallyline({ url }).upload(open())).rejects.toMatchObject({ status: 503 });
  expect(await new Tallyline({ url }).upload(open)).toBe('j1');
  expect(visits.map(({ body }) => String(body))).toEqual(Array(3).fill('é,1\n'));
});

test("throws a body's own error instead of retrying it as a network fault", async () => {
  const { url } = await startSite(accept);
  const fault = new Error('The disk is gone');
  const upload = new Tallyline({ url }).upload(async function* () {
    yield Buffer.from('a,1\n');
    throw fault;
  });
  await expect(upload).rejects.toBe(fault);
});

test('takes a 404 as success only for a delete whose first reply was lost', async () => {
  const { url } = await startSite((response, _, count) => (count === 1 ? response.destroy() : refuse(response, 404)));
  await new Tallyline({ url }).delete('j1');
  await expect(new Tallyline({ url }).delete('j1')).rejects.toMatchObject({ status: 404 });
});

test('says when the server is not Tallyline', async () => {
  const { url } = await startSite((response) => response.end('<html>'));
  await expect(new Tallyline({ url }).jobs()).rejects.toMatchObject({ code: 'BAD_REPLY' });
  await expect(new Tallyline({ url }).wait('j1')).rejects.toMatchObject({ code: 'BAD_REPLY' });
});
