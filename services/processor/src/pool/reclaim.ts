import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const SLACK_BYTES = 48 << 20;

setFlagsFromString('--expose-gc');
const collectGarbage: () => void = runInNewContext('gc');

const outsideHeap = (): number => getHeapStatistics().external_memory;
let kept = 0;

/**
 * The engine's tables lie outside V8's heap, where dead ones can stay for long: with a million names, they would
 * double a thread's memory. This collects them once there may be many, or without waiting for more when the
 * work has just `released` some.
 */
export function reclaim(released = false): void {
  if (outsideHeap() < (released ? 0 : kept) + SLACK_BYTES) return;
  collectGarbage();
  kept = outsideHeap();
}
