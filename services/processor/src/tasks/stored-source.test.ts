import { randomBytes } from 'node:crypto';
import { openStore, StoreUnavailableError } from '@tallyline/storage';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../../tests/support/processes.ts';
import { storedSource } from './stored-source.ts';

const bytes = randomBytes(3 << 20);

/** Each read fails after its first chunk with the next of the faults. */
async function read(start, end, { faults = [], size = bytes.length }) {
  const real = await openStore({ kind: 'directory', path: scratchFolder() });
  await real.put('upload', bytes);
  const store = {
    async *read(key, range) {
      for await (const chunk of real.read(key, range)) {
        yield chunk;
        if (faults.length > 0) throw faults.shift();
      }
    },
  };
  const source = await storedSource({ store, upload: { key: 'upload', size }, signal: new AbortController().signal });
  const chunks = [];
  for await (const chunk of source.read(start, end)) chunks.push(Buffer.from(chunk));
  return Buffer.concat(chunks);
}

test('a read goes on after an outage, with no byte lost or repeated', async () => {
  const faults = [new StoreUnavailableError('down'), new StoreUnavailableError('down')];
  expect((await read(7, 9 << 20, { faults })).equals(bytes.subarray(7))).toBe(true);
  expect(faults).toEqual([]);
});

test('any other fault is passed on', async () => {
  await expect(read(0, bytes.length, { faults: [new Error('broken')] })).rejects.toThrow('broken');
});

test('an upload that is shorter than it was stored is never totalled', async () => {
  await expect(read(0, 9 << 20, { size: bytes.length + 1 })).rejects.toThrow('is cut short');
});
