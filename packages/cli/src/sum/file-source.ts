import { createReadStream, fstatSync, mkdtempSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Source } from '@tallyline/csv';

const CHUNK_BYTES = 256 << 10;

/** Threads share a process's descriptors, so this is all that one needs to read the file. */
export interface OpenFile {
  descriptor: number;
  size: number;
}

/** What cannot be read twice, such as a pipe, is first copied to a temporary file. */
export async function openFile(path: string): Promise<OpenFile> {
  const descriptor = path === '-' ? 0 : openSync(path, 'r');
  const stats = fstatSync(descriptor);
  if (path !== '-' && stats.isFile()) return { descriptor, size: stats.size };
  return spool(path === '-' ? process.stdin : createReadStream('', { fd: descriptor }));
}

async function spool(input: AsyncIterable<Uint8Array>): Promise<OpenFile> {
  const folder = mkdtempSync(join(tmpdir(), 'tallyline-'));
  const descriptor = openSync(join(folder, 'input'), 'w+');
  // It lives on through its descriptor, and is gone however the process ends.
  rmSync(folder, { recursive: true });
  for await (const chunk of input) writeFileSync(descriptor, chunk);
  return { descriptor, size: fstatSync(descriptor).size };
}

/** Reads on the calling thread, which has nothing else to do and then finds the bytes in its own cache. */
export function fileSource({ descriptor, size }: OpenFile): Source {
  return {
    size,
    async *read(start, end, room) {
      const last = Math.min(end, size);
      const own = Buffer.allocUnsafe(room ? 0 : Math.max(0, Math.min(CHUNK_BYTES, last - start)));
      for (let at = start; at < last; ) {
        const buffer = room?.() ?? own;
        const length = readSync(descriptor, buffer, 0, Math.min(buffer.length, last - at), at);
        if (length === 0) throw Object.assign(new Error('The file shrank while it was read.'), { code: 'EIO' });
        at += length;
        yield buffer.subarray(0, length);
      }
    },
  };
}
