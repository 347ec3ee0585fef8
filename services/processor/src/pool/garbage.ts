import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/*
 * Buffers lie outside V8's heap, and V8 handles the dead ones badly in two ways, so a thread forces its own collections.
 *
 * - Node's HTTP parser copies each byte of a download to a new buffer. V8 answers every 64 MB of that with a full
 *   collection, and those would cost more than the scan. A minor collection frees them for next to nothing.
 * - The engine's dead tables are old, and wait for a full collection: with a million groups they would double a
 *   thread's memory.
 */

const YOUNG_BYTES = 8 << 20;
const SLACK_BYTES = 48 << 20;

setFlagsFromString('--expose-gc');
const gc: (options?: { type: 'minor' }) => void = runInNewContext('gc');

const externalBytes = (): number => getHeapStatistics().external_memory;
/** The buffers' bytes after the last full collection, and the least that they have been since the last of any kind. */
let liveBytes = 0;
let leastBytes = 0;

function collectAll(): void {
  gc();
  liveBytes = leastBytes = externalBytes();
}

/** For use while a task runs: collects if the buffers have grown since the last collection. */
export function collectIfGrown(): void {
  const bytes = externalBytes();
  // Buffers are freed on another thread, so the effect of a collection shows only in a later call.
  leastBytes = Math.min(leastBytes, bytes);
  if (bytes < leastBytes + YOUNG_BYTES) return;
  if (leastBytes >= liveBytes + SLACK_BYTES) collectAll();
  else gc({ type: 'minor' });
  leastBytes = externalBytes();
}

/** For use when tables have just been dropped: collects unless there is little to gain. */
export function collectIfLarge(): void {
  if (externalBytes() >= SLACK_BYTES) collectAll();
}
