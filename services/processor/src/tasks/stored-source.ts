import { setTimeout as sleep } from 'node:timers/promises';
import { type Source, sourceOf } from '@tallyline/csv';
import { isStoreUnavailable, readChecked, readWhole } from '@tallyline/storage';
import type { TaskContext } from './context.ts';

/** The engine reads a file at least twice: a sample, then all of it. One this small is fetched once. */
const HELD_BYTES = 1 << 20;
/** The engine reports progress after each chunk, so a chunk is at most 2% of the file, or 16 KiB of a small one. */
const chunkBytesOf = (size: number): number => Math.max(16 << 10, Math.ceil(size / 50));
/** The waits between attempts to read during an outage. After the last, the task is postponed to free its thread. */
const BACKOFFS_MS = [50, 200, 500, 1000, 2000, 4000];

/** The upload as the engine reads it, verified. A read that is cut off goes on from the byte that it had reached. */
export async function storedSource({
  store,
  upload,
  signal,
  screen,
}: Pick<TaskContext, 'store' | 'upload' | 'signal' | 'screen'>): Promise<Source> {
  const { size } = upload;
  if (size <= HELD_BYTES) {
    const bytes = await readWhole(store, upload, { signal });
    await screen?.(bytes);
    return sourceOf(bytes, chunkBytesOf(size));
  }
  return {
    size,
    async *read(from, end) {
      let failures = 0;
      for (let start = from; start < Math.min(end, size); ) {
        try {
          for await (const chunk of readChecked(store, upload, { start, end, signal })) {
            start += chunk.length;
            failures = 0;
            yield* sourceOf(chunk, chunkBytesOf(size)).read(0, chunk.length);
          }
        } catch (error) {
          const backoffMs = BACKOFFS_MS[failures++];
          if (!isStoreUnavailable(error) || backoffMs === undefined) throw error;
          await sleep(backoffMs, undefined, { signal });
        }
      }
    },
  };
}
