import { readdirSync, statSync, writeFileSync } from 'node:fs';
import * as fs from 'node:fs/promises';
import { join, relative } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { scratchFolder } from '../../../../tests/support/processes.ts';
import { isObjectNotFound, isStoreUnavailable } from '../errors.ts';
import { all, inChunks, MIB, noise, stalling } from '../testing/bodies.ts';
import { DirectoryStore } from './directory-store.ts';

vi.mock('node:fs/promises', { spy: true });
const real = await vi.importActual<typeof fs>('node:fs/promises');

let root: string;
let store: DirectoryStore;
beforeEach(() => {
  root = scratchFolder();
  store = new DirectoryStore(root);
});
afterEach(() => void vi.resetAllMocks());

function onOpen(change: (file: fs.FileHandle, path: string) => void) {
  vi.mocked(fs.open).mockImplementation(async (path, ...rest) => {
    const file = await real.open(path, ...rest);
    change(file, relative(root, String(path)));
    return file;
  });
}

test('syncs the bytes before they have a name, and then each folder that grew, and no more', async () => {
  await store.put('jobs/first', 'x');
  const synced: string[] = [];
  onOpen((file, path) => {
    file.datasync = async () => void synced.push((await store.stat('jobs/a/b/c')) ? 'too late' : 'bytes');
    file.sync = async () => void synced.push((await store.stat('jobs/a/b/c')) ? path : 'too soon');
  });
  await store.putStream('jobs/a/b/c', inChunks(noise(1000)));
  expect([synced[0], ...synced.slice(1).sort()]).toEqual([
    'bytes',
    'objects/jobs',
    'objects/jobs/a',
    'objects/jobs/a/b',
  ]);
});

test('writes that arrive while their folder is being synced share one more sync, and wait for it', async () => {
  await store.put('jobs/first', 'x');
  const syncs: (() => void)[] = [];
  onOpen((file) => {
    file.sync = () => new Promise((resolve) => syncs.push(resolve));
  });
  const done: string[] = [];
  const put = (key) => store.put(key, 'x').then(() => done.push(key));
  const early = put('jobs/a');
  await vi.waitUntil(() => syncs.length === 1, 30_000);
  vi.mocked(fs.rename).mockClear();
  const late = Promise.all([put('jobs/b'), put('jobs/c')]);
  await vi.waitFor(() => expect(fs.rename).toHaveResolvedTimes(2), 30_000);

  syncs[0]();
  await early;
  await vi.waitUntil(() => syncs.length === 2, 30_000);
  expect(done).toEqual(['jobs/a']);
  syncs[1]();
  await late;
  expect([done.length, syncs.length]).toEqual([3, 2]);
});

test.each(['writev', 'datasync'] as const)(
  'is unavailable, and leaves nothing, when %s finds the disk full',
  async (call) => {
    const full = Object.assign(new Error('ENOSPC: no space left on device'), { code: 'ENOSPC', syscall: call });
    onOpen((file) => vi.spyOn(file, call).mockRejectedValueOnce(full));
    await expect(store.putStream('full', stalling(noise(20 * MIB)).body)).rejects.toThrow(/unavailable: ENOSPC/);
    expect([await all(store.list('')), readdirSync(join(root, 'tmp'))]).toEqual([[], []]);
  },
);

test('finishes a write that the system took only a part of', async () => {
  onOpen((file) => {
    const writev = file.writev.bind(file);
    vi.spyOn(file, 'writev').mockImplementationOnce(() => writev([noise(7)]));
  });
  await store.putStream('short', inChunks(noise(100)));
  expect(await store.get('short')).toEqual(noise(100));
});

test('takes no more of a body than it can hold while the disk stalls', async () => {
  let [taken, mostAhead, written] = [0, 0, 0];
  onOpen((file) =>
    vi.spyOn(file, 'writev').mockImplementation(async (buffers) => {
      await new Promise((resolve) => setTimeout(resolve, 2));
      const bytesWritten = buffers.reduce((sum, buffer) => sum + buffer.byteLength, 0);
      written += bytesWritten;
      return { bytesWritten, buffers };
    }),
  );
  async function* body() {
    for await (const chunk of inChunks(noise(20 * MIB))) {
      taken += chunk.length;
      mostAhead = Math.max(mostAhead, taken - written);
      yield chunk;
    }
  }
  await store.putStream('slow', body());
  expect(mostAhead).toBeLessThan(3 * MIB);
});

test('leaves no empty folder behind a delete', async () => {
  await Promise.all([store.put('jobs/a/1/x', 'x'), store.put('jobs/b/1/x', 'x')]);
  await Promise.all([store.delete('jobs/a/1/x'), store.deletePrefix('jobs/b/1/')]);
  expect(readdirSync(join(root, 'objects/jobs'))).toEqual([]);
});

test('gives processes that start together one signing key, which only their user can read', async () => {
  const stores = Array.from({ length: 6 }, () => new DirectoryStore(root));
  const urls = await Promise.all(stores.map((one) => one.presign('a', { baseUrl: '', fileName: 'a.csv' })));
  for (const url of urls) expect(await store.verifyPresigned(url)).toMatchObject({ key: 'a' });
  expect(statSync(join(root, 'signing.key')).mode & 0o077).toBe(0);
  expect(await new DirectoryStore(scratchFolder()).verifyPresigned(urls[0] ?? '')).toBeUndefined();
});

test('is unavailable where its folder cannot be made', async () => {
  writeFileSync(join(root, 'file'), '');
  await expect(new DirectoryStore(join(root, 'file/data')).ping()).rejects.toSatisfy(isStoreUnavailable);
});

test('a folder is not an object', async () => {
  await store.put('folder/file', 'x');
  expect([await store.get('folder'), await store.stat('folder')]).toEqual([undefined, undefined]);
  await expect(all(store.read('folder'))).rejects.toSatisfy(isObjectNotFound);
  await expect(all(store.read('folder', { start: 0, end: 0 }))).rejects.toSatisfy(isObjectNotFound);
  await store.delete('folder');
  expect(String(await store.get('folder/file'))).toBe('x');
});

test("lists by whole keys, from any of them, where a folder's name begins another name", async () => {
  const sorted = ['a-1', 'a.1', 'a/1', 'a/2/x', 'a0'];
  await Promise.all(sorted.map((key) => store.put(key, key)));
  for (const [index, after] of ['', ...sorted].entries()) {
    expect((await all(store.list('a', { after }))).map(({ key }) => key)).toEqual(sorted.slice(index));
  }
});
