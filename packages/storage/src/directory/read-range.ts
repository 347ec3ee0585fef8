import { open } from 'node:fs/promises';
import { ObjectNotFoundError, StoreUnavailableError } from '../errors.ts';
import type { ReadOptions } from '../store.ts';
import { absent, diskFault } from './faults.ts';

const CHUNK_BYTES = 1024 * 1024;

/** Reads through two buffers in turn: one fills while the caller works on the other. */
export async function* readRange(path: string, key: string, options: ReadOptions): AsyncGenerator<Uint8Array> {
  const file = await open(path, 'r').catch(absent);
  if (!file) throw new ObjectNotFoundError(key);
  try {
    const stats = await file.stat().catch(diskFault);
    if (!stats.isFile()) throw new ObjectNotFoundError(key);
    const end = Math.min(options.end ?? stats.size, stats.size);
    let position = options.start ?? 0;

    const fill = async (spare: Buffer | undefined): Promise<Buffer> => {
      const length = Math.min(CHUNK_BYTES, end - position);
      const buffer = spare && spare.length >= length ? spare : Buffer.allocUnsafeSlow(length);
      const { bytesRead } = await file.read(buffer, 0, length, position).catch(diskFault);
      if (bytesRead === 0) throw new StoreUnavailableError(`${key} shrank while it was read`);
      position += bytesRead;
      return buffer.subarray(0, bytesRead);
    };

    let lent: Buffer | undefined;
    let next = position < end ? fill(undefined) : undefined;
    while (next) {
      const chunk = await next;
      options.signal?.throwIfAborted();
      next = position < end ? fill(lent) : undefined;
      // A caller that stops early never awaits the read that runs ahead.
      next?.catch(() => {});
      lent = chunk;
      yield chunk;
    }
  } finally {
    await file.close();
  }
}
