import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/*
 * The engine's tables are buffers outside V8's heap, and V8 is slow to collect the dead ones: with a million groups
 * they would double a thread's memory. So a thread forces a collection when it may have many.
 */

const SLACK_BYTES = 48 << 20;

setFlagsFromString('--expose-gc');
const gc: () => void = runInNewContext('gc');

const externalBytes = (): number => getHeapStatistics().external_memory;
let liveBytes = 0;

function collectAbove(bytes: number): void {
  if (externalBytes() < bytes) return;
  gc();
  liveBytes = externalBytes();
}

/** For use while a task runs: collects if the buffers have grown since the last collection. */
export const collectIfGrown = (): void => collectAbove(liveBytes + SLACK_BYTES);

/** For use when tables have just been dropped: collects unless there is little to gain. */
export const collectIfLarge = (): void => collectAbove(SLACK_BYTES);
