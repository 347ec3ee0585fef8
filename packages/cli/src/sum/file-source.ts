import {
  closeSync,
  createReadStream,
  fstatSync,
  mkdtempSync,
  openSync,
  readSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Source } from '@tallyline/csv';
import type { InputFile } from '@tallyline/engine';
import type { NamedPath } from '../data-files.ts';

const CHUNK_BYTES = 256 << 10;

/**
 * All that a thread needs to read a file. It is opened for each read, since a folder may hold more files than a process
 * may keep open. The copy of a pipe has no path, but threads share a process's descriptors.
 */
export interface LocalFile {
  name: string;
  at: string | number;
  size: number;
}

/** What cannot be read twice, such as a pipe, is first copied to a temporary file. */
export async function localFile({ path, name }: NamedPath): Promise<LocalFile> {
  const stats = path === '-' ? undefined : statSync(path);
  if (stats?.isFile()) return { name, at: path, size: stats.size };
  const descriptor = await spool(stats ? createReadStream(path) : process.stdin);
  return { name, at: descriptor, size: fstatSync(descriptor).size };
}

async function spool(input: AsyncIterable<Uint8Array>): Promise<number> {
  const folder = mkdtempSync(join(tmpdir(), 'tallyline-'));
  const descriptor = openSync(join(folder, 'input'), 'w+');
  // It lives on through its descriptor, and is gone however the process ends.
  rmSync(folder, { recursive: true });
  for await (const chunk of input) writeFileSync(descriptor, chunk);
  return descriptor;
}

export const inputFile = (file: LocalFile): InputFile => ({ ...file, open: async () => fileSource(file) });

/** Reads on the calling thread, which has nothing else to do and then finds the bytes in its own cache. */
function fileSource({ name, at: place, size }: LocalFile): Source {
  return {
    size,
    async *read(start, end, room) {
      const last = Math.min(end, size);
      const own = Buffer.allocUnsafe(room ? 0 : Math.max(0, Math.min(CHUNK_BYTES, last - start)));
      const descriptor = typeof place === 'number' ? place : openSync(place, 'r');
      try {
        for (let at = start; at < last; ) {
          const buffer = room?.() ?? own;
          const length = readSync(descriptor, buffer, 0, Math.min(buffer.length, last - at), at);
          if (length === 0) throw Object.assign(new Error(`${name} shrank while it was read.`), { code: 'EIO' });
          at += length;
          yield buffer.subarray(0, length);
        }
      } finally {
        if (descriptor !== place) closeSync(descriptor);
      }
    },
  };
}
