import type { JobError } from '@tallyline/contracts/errors';
import {
  type AnalysisRequest,
  FileSet,
  type PartialResult,
  type ScannedShard,
  type Schedule,
  type Shard,
  type ShardSummary,
  scanShard,
} from '@tallyline/engine';
import { inputFile, type LocalFile } from './file-source.ts';

/** One thread's share of a round. */
export interface Task {
  files: readonly LocalFile[];
  request: AnalysisRequest;
  splits: Schedule['splits'];
  shards: Shard[];
  /** Shared with the main thread. */
  bytesRead: Float64Array;
}

/** A `JobError` would lose its fields between threads, so it comes back as a value. */
export type Reply = { partials: PartialResult<ShardSummary>[] } | { fault: JobError };

export async function scanShare(task: Task, onProgress?: () => void): Promise<ScannedShard[]> {
  const files = new FileSet(task.files.map(inputFile), task.request);
  const scanned: ScannedShard[] = [];
  let done = 0;
  for (const shard of task.shards) {
    const count = (bytes: number): void => {
      task.bytesRead[0] = done + bytes;
      onProgress?.();
    };
    scanned.push(await scanShard(files, task, shard, { onProgress: count }));
    done += shard.bytes;
  }
  return scanned;
}
