import { once } from 'node:events';
import type { Worker } from 'node:worker_threads';
import {
  type AnalysisRequest,
  analyse,
  analyseRanges,
  type PartialResult,
  type Plan,
  plan,
  type Result,
  type ScanRange,
  scan,
} from '@tallyline/engine';
import { fileSource, type OpenFile } from './file-source.ts';
import { START_BYTES } from './workers.ts';

export interface Task {
  file: OpenFile;
  plan: Plan;
  range: ScanRange;
  /** Shared with the main thread. */
  bytesRead: Float64Array;
}

/** Gives each thread one range. The main thread takes the first. */
export async function analyseOnThreads(
  file: OpenFile,
  request: AnalysisRequest,
  workers: readonly Worker[],
  onProgress: (bytes: number) => void,
): Promise<Result> {
  const source = fileSource(file);
  if (workers.length === 0) return analyse(source, request, { onProgress });

  const idle = [...workers];
  let counters: Float64Array[] = [];

  async function scanOnWorker(task: Task): Promise<PartialResult> {
    const worker = idle.pop() as Worker;
    worker.ref();
    worker.postMessage(task);
    const [partial] = await once(worker, 'message');
    worker.unref();
    idle.push(worker);
    return partial;
  }

  async function scanner(plan: Plan, range: ScanRange): Promise<PartialResult> {
    if (range.start > 0) {
      const bytesRead = new Float64Array(new SharedArrayBuffer(8));
      counters.push(bytesRead);
      return scanOnWorker({ file, plan, range, bytesRead });
    }
    counters = [];
    // The other ranges must be sent off first, as this thread will not look up until it is done.
    await Promise.resolve();
    const others = (): number => counters.reduce((sum, counter) => sum + (counter[0] as number), 0);
    return scan(plan, source, range, { onProgress: (bytes) => onProgress(bytes + others()) });
  }

  const shardBytes = Math.ceil(file.size / (workers.length + 1));
  return analyseRanges(await plan(source, request), file.size, shardBytes, scanner, START_BYTES);
}
