import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { createBucket, scratchFolder } from '../../../tests/support/index.ts';
import { describeWith } from '../../../tests/support/needs.ts';
import {
  checksumsKey,
  isStoreDamaged,
  type ObjectStore,
  openStore,
  putChecked,
  readChecked,
  verifyObject,
} from './index.ts';
import { digest, gather, inChunks, MIB, noise } from './testing/bodies.ts';

describe('checksums on a directory', () => suite(() => openStore({ kind: 'directory', path: scratchFolder() })));
describeWith(['s3'], 'checksums on S3', () => suite(async () => (await createBucket()).store));

const flipped = (bytes, at) => bytes.with(at, bytes[at] ^ 1);

function suite(open) {
  const bytes = noise(1.5 * MIB + 7);
  let store: ObjectStore;
  beforeAll(async () => {
    store = await open();
  });

  test('are those that every release must go on accepting', async () => {
    const { checksums } = await putChecked(store, 'frozen', [Buffer.from('Department,Sales\n')]);
    expect(checksums).toEqual({ blockBytes: 262_144, list: 'mDZAN99m' });
  });

  test.each([0, 100, 101, 4096, 4097])('cover a body of %i bytes, unless it is inline', async (size) => {
    const [key, body] = [`tiny-${size}`, bytes.subarray(0, size)];
    const object = await putChecked(store, key, inChunks(body, 64), { inlineBytes: 100 });
    expect((await store.stat(key))?.size).toBe(size <= 100 ? undefined : size);
    expect(object.checksums?.list.length).toBe(size <= 100 ? undefined : 8);
    expect(digest(await gather(readChecked(store, object)))).toBe(digest(body));
  });

  test('let any range be read, however the object was cut into chunks', async () => {
    const edge = fc.tuple(fc.nat(7), fc.nat(2)).map(([block, off]) => Math.max(0, block * 262_144 + off - 1));
    const offset = fc.oneof(edge, fc.nat(bytes.length));
    const property = fc.asyncProperty(offset, fc.integer({ min: 999, max: MIB }), offset, offset, async (...drawn) => {
      const [size, chunk, start, end] = drawn;
      const body = bytes.subarray(0, size);
      const object = await putChecked(store, 'sound', inChunks(body, chunk));
      expect(digest(await gather(readChecked(store, object, { start, end })))).toBe(digest(body.subarray(start, end)));
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });

  test.each([0, 262_143, 262_144, bytes.length - 1])('give no byte of a block with byte %i altered', async (at) => {
    const object = await putChecked(store, 'flipped', [bytes]);
    await store.put('flipped', flipped(bytes, at));
    let given = 0;
    const read = async () => {
      for await (const chunk of readChecked(store, object)) given += chunk.length;
    };
    await expect(read()).rejects.toSatisfy(isStoreDamaged);
    expect(given).toBeLessThanOrEqual(at - (at % 262_144));
    await expect(gather(readChecked(store, object, { start: at, end: at + 1 }))).rejects.toThrow('fails its checksum');
    expect(await gather(readChecked(store, object, { start: 600_000, end: 600_009 }))).toHaveLength(9);
  });

  test.each([true, false])('name an object that is cut or missing (has checksums: %s)', async (hasChecksums) => {
    const { checksums, ...bare } = await putChecked(store, 'cut', [bytes]);
    const object = hasChecksums ? { ...bare, checksums } : bare;
    await store.put('cut', bytes.subarray(0, MIB));
    for (const start of [0, MIB + 300_000]) {
      await expect(gather(readChecked(store, object, { start }))).rejects.toThrow('cut is cut short');
    }
    await expect(verifyObject(store, object)).rejects.toThrow(`has ${MIB} bytes`);
    await store.delete('cut');
    await expect(gather(readChecked(store, object))).rejects.toThrow('cut is missing');
  });

  test("keep a large object's list beside it, and notice damage to that", async () => {
    const large = noise(64 * MIB + 1);
    const object = await putChecked(store, 'large', [large]);
    const tail = () => gather(readChecked(store, object, { start: 63 * MIB }));
    expect(JSON.stringify(object).length).toBeLessThan(100);
    expect(digest(await tail())).toBe(digest(large.subarray(63 * MIB)));
    const list = await store.get(checksumsKey('large'));
    await store.put(checksumsKey('large'), flipped(list, list.length - 1));
    await expect(tail()).rejects.toSatisfy(isStoreDamaged);
    await expect(verifyObject(store, object)).rejects.toSatisfy(isStoreDamaged);
  });
}
