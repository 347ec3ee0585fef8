import { createReadStream } from 'node:fs';
import type { FileLike } from '@tallyline/client';

const CHUNK_BYTES = 1024 * 1024;

/** A range of a file, read afresh at each try. `fs.openAsBlob` would do, but on Node 20 it cannot pass 4 GiB. */
export function diskFile(path: string, start: number, end: number): FileLike {
  return {
    size: end - start,
    slice: (from, to) => diskFile(path, start + from, start + to),
    async *stream() {
      if (end === start) return;
      const chunks = createReadStream(path, { start, end: end - 1, highWaterMark: CHUNK_BYTES });
      yield* chunks;
      if (chunks.bytesRead < end - start) throw new Error('The file shrank while it was being uploaded');
    },
  };
}
