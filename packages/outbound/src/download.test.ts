import { buffer } from 'node:stream/consumers';
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { startSite } from '../../../tests/support/site.ts';
import { download } from './download.ts';

const CSV = Buffer.from(Array.from({ length: 5000 }, (_, row) => `Toys,${row}\n`).join(''));
const allowing = (...sites) => ({ allowHosts: sites.map(({ host }) => host), idleMs: 30_000 });
const fetched = async (url, outbound) => buffer((await download(url, outbound)).body);

describe('the guard', () => {
  test.each(['http://127.0.0.1', 'http://localhost', 'https://localhost'])('never connects to %s', async (base) => {
    const site = await startSite((response) => response.end(CSV));
    await expect(download(`${base}:${site.port}/`, allowing())).rejects.toThrow(/^\S+ is not a public address/);
    expect(site.connections()).toBe(0);
  });

  test.each(['127.0.0.1', 'localhost'])('stops a redirect from an allowed host to %s', async (host) => {
    const inner = await startSite((response) => response.end(CSV));
    const outer = await startSite((response) => response.writeHead(302, { location: `//${host}:${inner.port}` }).end());
    await expect(download(outer.url, allowing(outer))).rejects.toThrow('is not a public address');
    expect([outer.connections(), inner.connections()]).toEqual([1, 0]);
  });
});

test('follows redirects, and sends credentials only to the host that they were given for', async () => {
  const last = await startSite((response) => response.setHeader('content-type', 'text/csv; Charset="cp1252"').end(CSV));
  const first = await startSite((response, { url }) =>
    response.writeHead(307, { location: url === '/a' ? '/b' : last.url }).end(),
  );
  const file = await download(`http://ann:p%40ss@${first.host}/a`, allowing(first, last));
  expect(await buffer(file.body)).toEqual(CSV);
  expect([file.charset, file.length, file.received()]).toEqual(['cp1252', CSV.length, CSV.length]);
  expect(first.visits.map(({ headers }) => headers.authorization)).toEqual(Array(2).fill(`Basic ${btoa('ann:p@ss')}`));
  expect(last.visits[0].headers.authorization).toBeUndefined();
});

test.each([
  ['gzip', gzipSync(CSV)],
  ['deflate', deflateSync(CSV)],
  ['br', brotliCompressSync(CSV)],
  ['gzip, br', brotliCompressSync(gzipSync(CSV))],
])('undoes %s, and notices when it stops early', async (encoding, packed) => {
  const site = await startSite((response, { url }) =>
    response.setHeader('content-encoding', encoding).end(url === '/' ? packed : packed.subarray(0, 500)),
  );
  expect(await fetched(site.url, allowing(site))).toEqual(CSV);
  await expect(fetched(`${site.url}/part`, allowing(site))).rejects.toThrow('corrupt or cut short');
});

const cut = (headers, bytes) => (response) => response.writeHead(200, headers).write(bytes, () => response.destroy());

test.each([
  ['answered 404 Not Found', (response) => response.writeHead(404).end('no')],
  ['answered 206 Partial Content', (response) => response.writeHead(206).end(CSV)],
  ['answered 302 Found', (response) => response.writeHead(302).end()],
  ['redirects more than 10 times', (response) => response.writeHead(301, { location: '/' }).end()],
  ['not an http or https URL', (response) => response.writeHead(301, { location: 'data:,a' }).end()],
  ['closed the connection without an answer', (response) => response.destroy()],
  ['zip, is not supported', (response) => response.setHeader('content-encoding', 'zip').end(CSV)],
  [/cut the file short, after \d+ of 999999 bytes/, cut({ 'content-length': 999_999 }, CSV)],
  [/cut the file short, after \d+ bytes/, cut({}, CSV)],
  ['cut the file short', cut({ 'content-encoding': 'gzip' }, gzipSync(CSV).subarray(0, 500))],
])('says "%s", and nothing of the password, path or query', async (message, answer) => {
  const site = await startSite(answer);
  const error = await fetched(`http://ann:secret@${site.host}/secret?secret`, allowing(site)).catch((error) => error);
  expect(error.name).toBe('OutboundError');
  expect(error.message).toMatch(message);
  expect(error.message).not.toContain('secret');
});

test.each([
  ['before its headers', () => {}],
  ['in mid-body', (response) => response.write('a')],
])('gives up on a server that falls silent %s', async (_, answer) => {
  const site = await startSite(answer);
  await expect(fetched(site.url, { ...allowing(site), idleMs: 200 })).rejects.toThrow('was silent for 0.2 seconds');
});

test("throws the signal's own reason in mid-body", async () => {
  const site = await startSite((response) => response.write('a'));
  const stop = new AbortController();
  const reading = buffer((await download(site.url, { ...allowing(site), signal: stop.signal })).body);
  stop.abort(new Error('cancelled'));
  await expect(reading).rejects.toBe(stop.signal.reason);
});
