import { afterEach, beforeAll, beforeEach, expect, test } from 'vitest';
import { createBucket, startProxy, type TcpProxy, type TestBucket, until } from '../../../../tests/support/index.ts';
import { describeWith } from '../../../../tests/support/needs.ts';
import { isStoreUnavailable, type ObjectStore, openStore, type S3Config } from '../index.ts';
import { all, digest, gather, inChunks, MIB, noise } from '../testing/bodies.ts';

describeWith(['s3'], 'the S3 store on a bad network', () => {
  const big = noise(12 * MIB);
  let bucket: TestBucket;
  let proxy: TcpProxy;
  let store: ObjectStore;
  const through = (more: Partial<S3Config>) => openStore({ ...bucket.config, endpoint: proxy.url, ...more });

  beforeAll(async () => {
    bucket = await createBucket();
    await bucket.store.putStream('big', inChunks(big));
  });
  beforeEach(async () => {
    proxy = await startProxy(bucket.endpoint);
    store = await through({});
  });
  afterEach(async () => {
    store.close();
    await proxy.stop();
  });

  test.each(['refuse', 'hang'] as const)(
    'is unavailable on every call when connections %s, then recovers',
    async (fault) => {
      const impatient = await through({ timeoutMs: 200 });
      proxy[fault]();
      const calls = [
        impatient.ping(),
        impatient.put('down/a', 'x'),
        impatient.create('down/b', 'x'),
        impatient.putStream('down/c', inChunks(big)),
        impatient.get('big'),
        impatient.stat('big'),
        gather(impatient.read('big')),
        all(impatient.list('')),
        all(impatient.listUnfinished('')),
        impatient.delete('down/d'),
        impatient.deletePrefix('down/e/'),
      ];
      await Promise.all(calls.map((call) => expect(call).rejects.toSatisfy(isStoreUnavailable)));
      proxy.restore();
      await until('the store to answer again', () => impatient.stat('big'));
    },
  );

  test('reads on from the same byte when a connection drops in mid-body', async () => {
    proxy.cutAfter(3 * MIB, 'down');
    expect(digest(await gather(store.read('big', { start: 5, end: 9 * MIB })))).toBe(digest(big.subarray(5, 9 * MIB)));
  });

  test('never joins two versions of an object', async () => {
    await bucket.store.put('changing', big);
    proxy.hangAfter(MIB, 'down');
    const reading = gather(store.read('changing')).catch((error) => error);
    await until('the read to stall', () => proxy.bytes.down >= MIB);
    await bucket.store.put('changing', big.subarray(1));
    proxy.cut();
    proxy.restore();
    expect(await reading).toSatisfy(isStoreUnavailable);
  });

  test('notices a body that goes silent', async () => {
    proxy.hangAfter(MIB, 'down');
    await expect(gather((await through({ timeoutMs: 1000 })).read('big'))).rejects.toThrow('silent for 1000 ms');
  });

  test("takes neither a slow network nor a slow reader for the server's silence", async () => {
    const impatient = await through({ timeoutMs: 2000 });
    proxy.throttle(MIB);
    const dawdle = async () => {
      let bytes = 0;
      for await (const chunk of impatient.read('big', { end: 200_000 })) {
        if (bytes === 0) await new Promise((resolve) => setTimeout(resolve, 2500));
        bytes += chunk.length;
      }
      return bytes;
    };
    const [slow, dawdled] = await Promise.all([gather(impatient.read('big', { end: 3 * MIB })), dawdle()]);
    expect([slow.length, dawdled]).toEqual([3 * MIB, 200_000]);
  });

  test('serves calls while sixty bodies lie unread, and frees the sockets of those given up', async () => {
    const readers = Array.from({ length: 60 }, () => store.read('big', { end: MIB })[Symbol.asyncIterator]());
    await Promise.all(readers.map((reader) => reader.next()));
    expect((await store.stat('big'))?.size).toBe(big.length);
    await Promise.all(readers.map((reader) => reader.return?.()));
    await until('the sockets to close', () => proxy.connections <= 1);
  });

  test.each([MIB, 12 * MIB])('sends again what a dropped connection lost, of %i bytes', async (size) => {
    proxy.cutAfter(size / 2, 'up');
    await store.putStream('resent', inChunks(big.subarray(0, size)));
    expect(proxy.bytes.up).toBeGreaterThan(size + 10_000);
    expect(digest(await bucket.store.get('resent'))).toBe(digest(big.subarray(0, size)));
  });

  test('knows its own create when the answer was lost', async () => {
    proxy.cutAfter(0, 'down');
    expect(await store.create('claim', 'mine')).toBe(true);
    proxy.cutAfter(0, 'down');
    expect(await store.create('claim', 'theirs')).toBe(false);
  });

  test('takes no more of a body than it can hold while S3 stalls, and lists the parts that an outage strands', async () => {
    let taken = 0;
    async function* endless() {
      for (;;) {
        taken += MIB;
        yield big.subarray(0, MIB);
      }
    }
    proxy.hangAfter(6 * MIB, 'up');
    const writing = store.putStream('stranded', endless()).catch((error) => error);
    await until('the upload to stall', () => proxy.bytes.up >= 6 * MIB && taken >= 45 * MIB);
    const stray = await until('its listing', async () => (await all(bucket.store.listUnfinished('stranded')))[0]);
    expect(taken).toBeLessThanOrEqual(51 * MIB);

    proxy.restore();
    proxy.refuse();
    expect(await writing).toSatisfy(isStoreUnavailable);
    await bucket.store.abortUnfinished(stray);
    expect(await all(bucket.store.listUnfinished('stranded'))).toEqual([]);
  });
});
