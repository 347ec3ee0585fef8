import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { JobError } from '@tallyline/contracts';
import type { MainResult } from '@tallyline/jobs';
import type { Checkpoint, Shard } from './checkpoint.ts';
import type { TaskContext } from './context.ts';
import { runMainTask } from './main-task.ts';

/** A small file that unpacks to more than this would hold up the other jobs on a shared thread. */
const MOST_UNPACKED_BYTES = 2 << 20;

/** Runs a main task under a low limit on unpacking. A job that meets any limit, or needs shards, is run again as large. */
export async function runIfSmall(context: TaskContext): Promise<MainResult<Checkpoint, Shard>> {
  const maxUnpackedBytes = Math.min(context.limits.maxUnpackedBytes, MOST_UNPACKED_BYTES);
  try {
    const limits = { ...context.limits, maxUnpackedBytes };
    const result = await runMainTask({ ...context, limits, screen: refuseLargeGzip });
    if ('outcome' in result) return result;
  } catch (error) {
    if (!(error instanceof JobError && error.code === 'LIMIT_EXCEEDED')) throw error;
  }
  return { isLarge: true };
}

/**
 * A gzip file states no size that can be trusted, so the engine would meet the limit only after it had made its plan.
 * Unpacking that far costs much less, and is done off this thread. Any other fault is left for the engine to name.
 */
async function refuseLargeGzip(bytes: Buffer): Promise<void> {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return;
  await promisify(gunzip)(bytes, { maxOutputLength: MOST_UNPACKED_BYTES, chunkSize: 256 << 10 }).catch((error) => {
    if (error.code === 'ERR_BUFFER_TOO_LARGE') throw new JobError('LIMIT_EXCEEDED', 'Too large for a shared thread');
  });
}
