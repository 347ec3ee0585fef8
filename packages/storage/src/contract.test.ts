import { createServer } from 'node:http';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createBucket, scratchFolder, until } from '../../../tests/support/index.ts';
import { describeWith } from '../../../tests/support/needs.ts';
import { listen } from '../../../tests/support/ports.ts';
import { isObjectNotFound, type ObjectStore, openStore, type StoreConfig } from './index.ts';
import { all, digest, gather, inChunks, MIB, noise, stalling } from './testing/bodies.ts';

describe('the directory store', () => contract(async () => ({ kind: 'directory', path: scratchFolder() })));
describeWith(['s3'], 'the S3 store', () => contract(async () => ({ ...(await createBucket()).config, prefix: 'a/b' })));

function contract(configure: () => Promise<StoreConfig>) {
  let store: ObjectStore;
  let reopened: ObjectStore;
  let baseUrl: string;
  const keys = async (prefix: string, after?: string) =>
    (await all(store.list(prefix, { after }))).map(({ key }) => key);

  // Stands in for the status service, on another instance of the store, as after a restart.
  const downloads = createServer(async (request, reply) => {
    const download = await reopened.verifyPresigned?.(request.url ?? '');
    if (download) reply.writeHead(200, download.headers).end(await reopened.get(download.key));
    else reply.writeHead(403).end();
  });

  beforeAll(async () => {
    const config = await configure();
    [store, reopened] = [await openStore(config), await openStore(config)];
    baseUrl = `http://127.0.0.1:${await listen(downloads)}`;
    await store.ping();
  });
  afterAll(() => {
    downloads.close();
    store.close();
    reopened.close();
  });

  test('gives back the last that was put', async () => {
    await store.put('put/a+b=c@d.json', 'old');
    await store.put('put/a+b=c@d.json', 'né');
    expect(String(await reopened.get('put/a+b=c@d.json'))).toBe('né');
    const info = await store.stat('put/a+b=c@d.json');
    expect(info?.size).toBe(3);
    expect(Math.abs(Number(info?.modifiedAt) - Date.now())).toBeLessThan(120_000);
  });

  test.each(['absent/nothing', 'absent/file/below'])('has no object at %s', async (key) => {
    await store.put('absent/file', 'x');
    expect(await store.get(key)).toBeUndefined();
    expect(await store.stat(key)).toBeUndefined();
    await expect(gather(store.read(key))).rejects.toSatisfy(isObjectNotFound);
    await expect(gather(store.read(key, { start: 0, end: 0 }))).rejects.toSatisfy(isObjectNotFound);
    await store.delete(key);
    expect(await keys('absent/')).toEqual(['absent/file']);
  });

  test.each([
    '',
    '../x',
    'a/../b',
    '/a',
    'a//b',
    'a/',
    '.a',
    'a b',
    'a\\b',
    'a\n',
    'x'.repeat(256),
    `${'x/'.repeat(256)}x`,
  ])('refuses the key %j', async (key) => {
    await expect(store.put(key, 'x')).rejects.toThrow('not a valid object key');
    await expect(store.get(key)).rejects.toThrow('not a valid object key');
  });

  test.each([230, 231, 512])(
    'takes a key of %i characters, and knows it while the write is unfinished',
    async (length) => {
      const key = `long${length}/`.padEnd(length - 1, `${'x'.repeat(99)}/`).concat('y');
      const { body, end } = stalling(noise(6 * MIB));
      const writing = store.putStream(key, body);
      expect(await until('the write to begin', async () => (await all(store.listUnfinished(key)))[0])).toMatchObject({
        key,
      });
      end();
      await writing;
      expect([await keys(key), await all(store.listUnfinished(key))]).toEqual([[key], []]);
    },
  );

  test('lets exactly one of racing writers create a key', async () => {
    for (const key of ['race/1', 'race/2', 'race/3']) {
      const won = await Promise.all(Array.from({ length: 8 }, (_, writer) => store.create(key, `by ${writer}`)));
      expect(won.filter(Boolean)).toHaveLength(1);
      expect(String(await store.get(key))).toBe(`by ${won.indexOf(true)}`);
    }
    expect(await all(store.listUnfinished('race/'))).toEqual([]);
  });

  test.each([0, 1, MIB, 5 * MIB, 5 * MIB + 1, 10 * MIB, 33 * MIB + 7])('streams %i bytes in and out', async (size) => {
    const bytes = noise(size);
    expect(await store.putStream('stream/body', inChunks(bytes))).toBe(size);
    expect(digest(await gather(store.read('stream/body')))).toBe(digest(bytes));
  });

  test.each([
    [1, 5000],
    [11 * MIB, 12 * MIB],
  ])('takes chunks of %i bytes', async (chunk, size) => {
    await store.putStream('stream/chunks', inChunks(noise(size), chunk));
    expect(digest(await store.get('stream/chunks'))).toBe(digest(noise(size)));
  });

  test('reads any range', async () => {
    const bytes = noise(3 * MIB);
    await store.put('range/body', bytes);
    const size = bytes.length;
    const ranges = [[0, 1], [5, 5], [9, 3], [7, 2 * MIB + 9], [size - 1], [size], [size + 9, size + 10], [9, size + 9]];
    for (const [start, end] of ranges) {
      const read = await gather(store.read('range/body', { start, end }));
      expect(digest(read), `${start} to ${end}`).toBe(digest(bytes.subarray(start, end)));
    }
  });

  test('stops a read when its signal aborts', async () => {
    await store.put('range/aborted', noise(3 * MIB));
    const stop = new AbortController();
    const reading = async () => {
      for await (const _ of store.read('range/aborted', { signal: stop.signal })) stop.abort(new Error('enough'));
    };
    await expect(reading()).rejects.toThrow('enough');
  });

  test.each([10, 11 * MIB])('keeps the old object when a body fails after %i bytes', async (size) => {
    await store.put('failing/body', 'old');
    const fault = Object.assign(new Error('the client left'), { syscall: 'read' });
    async function* body() {
      yield* inChunks(noise(size));
      throw fault;
    }
    await expect(store.putStream('failing/body', body())).rejects.toBe(fault);
    expect(String(await store.get('failing/body'))).toBe('old');
    expect(await all(store.listUnfinished('failing/'))).toEqual([]);
  });

  test('leaves nothing when the signal aborts a silent body', async () => {
    const stop = new AbortController();
    const writing = store.putStream('silent/body', stalling(noise(6 * MIB)).body, { signal: stop.signal });
    await until('the write to begin', async () => (await all(store.listUnfinished('silent/'))).length);
    stop.abort(new Error('too idle'));
    await expect(writing).rejects.toBe(stop.signal.reason);
    expect([await keys('silent/'), await all(store.listUnfinished('silent/'))]).toEqual([[], []]);
  });

  test('shows a write as unfinished, not as an object, and lets another process abort it', async () => {
    const { body, end } = stalling(noise(6 * MIB));
    const writing = store.putStream('stray/body', body).catch((error) => error);
    const write = await until('the write to begin', async () => (await all(reopened.listUnfinished('stray/')))[0]);
    expect(write.key).toBe('stray/body');
    // A store may give no date at first, but never a wrong one.
    let { activeAt } = write;
    await until('a date', async () => {
      activeAt ??= (await all(reopened.listUnfinished('stray/')))[0].activeAt;
      return activeAt !== undefined;
    });
    expect(Math.abs(activeAt - Date.now())).toBeLessThan(120_000);
    expect([await keys('stray/'), await all(store.listUnfinished('other/'))]).toEqual([[], []]);
    await reopened.abortUnfinished(write);
    await reopened.abortUnfinished(write);
    end();
    expect(await writing).toMatchObject({ code: 'STORE_UNAVAILABLE' });
    expect(await keys('stray/')).toEqual([]);
  });

  test('lists by prefix, in order, from any key', async () => {
    const sorted = ['list/B', 'list/a/1', 'list/a/2/x', 'list/a/3', 'list/a0', 'list/a_', 'list/b/1'];
    await Promise.all([...sorted, 'list2/a'].map((key) => store.put(key, key)));
    expect(await keys('list/')).toEqual(sorted);
    expect(await keys('list/a')).toEqual(sorted.slice(1, 6));
    for (const [index, key] of sorted.entries()) expect(await keys('list/', key)).toEqual(sorted.slice(index + 1));
    expect(await all(store.list('list/B'))).toMatchObject([{ size: 6 }]);
  });

  test("lists each folder's keys together and once, over several pages, where one's name begins another's", async () => {
    const folders = ['pages/a/', 'pages/a-1/', 'pages/a.1/'];
    const names = Array.from({ length: 350 }, (_, index) => String(1000 + index));
    for (const name of names) await Promise.all(folders.map((folder) => store.put(folder + name, '')));
    const listed = await keys('pages/');
    const inTurn = [...new Set(listed.map((key) => key.slice(0, -4)))];
    expect(inTurn.toSorted()).toEqual(folders.toSorted());
    expect(listed).toEqual(inTurn.flatMap((folder) => names.map((name) => folder + name)));
  }, 120_000);

  test('deletes a folder and nothing beside it', async () => {
    const inside = Array.from({ length: 20 }, (_, index) => `gone/a/${index % 3}/${index}`);
    await Promise.all([...inside, 'gone/ab', 'gone/b/1'].map((key) => store.put(key, 'x')));
    for (const folder of ['gone/a/', 'gone/never/', 'gone/ab/']) await store.deletePrefix(folder);
    expect(await keys('gone/')).toEqual(['gone/ab', 'gone/b/1']);
    await expect(store.deletePrefix('')).rejects.toThrow('not a folder');
  });

  test('writes into a folder while others empty it', async () => {
    const churn = async (key: string) => {
      for (let round = 0; round < 15; round++) {
        await store.put(key, 'x');
        await store.delete(key);
      }
    };
    await Promise.all(['a', 'b', 'c', 'd'].map((name) => churn(`churn/x/y/${name}`)));
    expect(await keys('churn/')).toEqual([]);
  });

  test('presigns a URL that needs no credentials, under any file name', async () => {
    await store.put('signed/a+b.csv', 'a,b');
    const reply = await fetch(await store.presign('signed/a+b.csv', { baseUrl, fileName: `é "x"\r\n/'s.csv` }));
    expect(await reply.text()).toBe('a,b');
    expect(reply.headers.get('content-type')).toBe('text/csv; charset=utf-8');
    expect(reply.headers.get('content-disposition')).toBe(
      `attachment; filename="_ _x_____s.csv"; filename*=UTF-8''%C3%A9%20%22x%22___%27s.csv`,
    );
  });

  test('refuses a presigned URL that was changed or has expired', async () => {
    await Promise.all([store.put('signed/mine', 'a'), store.put('signed/yours', 'b')]);
    const url = await store.presign('signed/mine', { baseUrl, fileName: 'one.csv' });
    for (const changed of [url.replace('mine', 'yours'), url.replace('one.csv', 'two.csv'), url.replace(/\?.*/, '')]) {
      expect((await fetch(changed)).status, changed).toBe(403);
    }
    const brief = await store.presign('signed/mine', { baseUrl, fileName: 'one.csv', expiresInSeconds: 1 });
    await until('the URL to expire', async () => (await fetch(brief)).status === 403);
  });
}
