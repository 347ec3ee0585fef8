import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, test } from 'vitest';
import { createBucket, type TestBucket } from '../../../../tests/support/index.ts';
import { describeWith } from '../../../../tests/support/needs.ts';
import { s3Error, startS3Front } from '../../../../tests/support/s3-front.ts';
import { isStoreRefused, isStoreUnavailable, openStore } from '../index.ts';
import { all, digest, gather, inChunks, MIB, noise } from '../testing/bodies.ts';

const isPart = ({ url }) => url.includes('partNumber=');
const isCompletion = ({ method, url }) => method === 'POST' && url.includes('uploadId=');

describeWith(['s3'], 'the S3 store, when the server', () => {
  const big = noise(11 * MIB);
  let bucket: TestBucket;
  beforeAll(async () => {
    bucket = await createBucket();
  });

  async function open(intercept, config = {}) {
    const front = Object.assign(await startS3Front(bucket), { intercept });
    return { front, store: await openStore({ ...front.config, ...config }) };
  }
  async function expectToStore(store, key) {
    await store.putStream(key, inChunks(big));
    expect(digest(await bucket.store.get(key))).toBe(digest(big));
  }

  test.each([
    [503, 'SlowDown'],
    [429, 'TooManyRequests'],
  ])('answers %i %s for a while, waits it out', async (status, code) => {
    await bucket.store.put('there', 'x');
    const refusals = new Map();
    const { store } = await open(({ method, url }, response) => {
      refusals.set(method + url, (refusals.get(method + url) ?? 0) + 1);
      return refusals.get(method + url) <= 4 && s3Error(response, status, code);
    });
    const [read, created] = await Promise.all([
      gather(store.read('there')),
      store.create(code, 'x'),
      expectToStore(store, 'throttled'),
    ]);
    expect([String(read), created]).toEqual(['x', true]);
  });

  test('never stops throttling, is unavailable', async () => {
    const { store } = await open((_, response) => s3Error(response, 503, 'SlowDown'), { timeoutMs: 500 });
    await expect(store.put('never', 'x')).rejects.toSatisfy(isStoreUnavailable);
  });

  test('never answers one part, sends that part again', async () => {
    let stalls = 0;
    const { store } = await open((visit) => isPart(visit) && stalls++ === 0, { timeoutMs: 1500 });
    await expectToStore(store, 'stalled');
    expect(stalls).toBeGreaterThan(3);
  });

  test.each(['before', 'after'])('sends white space %s the XML declaration while it joins parts, waits', async (at) => {
    async function drip(response, forward) {
      const [, declaration = '', rest] = /^(<\?xml.*?\?>)?(.*)$/s.exec((await forward()).body);
      response.writeHead(200).write(at === 'after' ? declaration : ' ');
      for (let count = 0; count < 20; count++) await sleep(200).then(() => response.write(' '));
      return response.end(at === 'after' ? rest : declaration + rest);
    }
    const { front, store } = await open((visit, ...more) => isCompletion(visit) && drip(...more), { timeoutMs: 1000 });
    await expectToStore(store, 'dripped');
    expect(front.visits.filter(isCompletion)).toHaveLength(1);
  });

  test('reports a failure to join parts in the body of a 200, asks again', async () => {
    let failures = 0;
    const failOnce = (visit, response) => isCompletion(visit) && !failures++ && s3Error(response, 200, 'InternalError');
    await expectToStore((await open(failOnce)).store, 'joined');
  });

  test.each([
    [400, 'InvalidArgument'],
    [403, 'AccessDenied'],
    [501, 'NotImplemented'],
  ])('answers %i %s, asks once and calls it a refusal', async (status, code) => {
    const { front, store } = await open((_, response) => s3Error(response, status, code));
    for (const call of [() => store.put('a', 'x'), () => store.get('a'), () => all(store.list(''))]) {
      await expect(call()).rejects.toSatisfy((error) => isStoreRefused(error) && error.message.includes(code));
    }
    expect(front.visits).toHaveLength(3);
  });

  test('is sound, leaves nothing of a ping, and does not write for each', async () => {
    const { front, store } = await open(() => {}, { prefix: 'pinged' });
    await store.ping();
    const requests = front.visits.length;
    await store.ping();
    expect(front.visits.slice(requests).map(({ method }) => method)).toEqual(['GET']);
    expect(await all(store.list(''))).toEqual([]);
  });

  test('was down for the ping, tries conditional writes before it writes anything', async () => {
    const { front, store } = await open((_, response) => s3Error(response, 500, 'InternalError'), { prefix: 'late' });
    await expect(store.ping()).rejects.toSatisfy(isStoreUnavailable);
    front.intercept = ({ headers }, response) => headers['if-none-match'] && response.end();
    await expect(store.put('manifest', 'x')).rejects.toThrow('ignores "If-None-Match: *"');
    expect(await all(store.list(''))).toEqual([]);
  });
});
