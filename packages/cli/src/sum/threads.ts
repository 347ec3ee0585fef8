import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import {
  analyse,
  analyseRanges,
  type Partial,
  type Plan,
  plan,
  type Range,
  type Request,
  type Result,
  scan,
} from '@tallyline/engine';
import { fileSource, type OpenFile } from './file-source.ts';

/** A thread takes about as long to start as this takes to read, so the main thread reads this much more. */
const START_BYTES = 48 << 20;

export interface Task {
  file: OpenFile;
  plan: Plan;
  range: Range;
  /** Shared with the main thread. */
  bytesRead: Float64Array;
}

/** Gives each thread one range. The main thread takes the first. */
export async function analyseOnThreads(
  file: OpenFile,
  request: Request,
  maxThreads: number,
  onProgress: (bytes: number) => void,
): Promise<Result> {
  const source = fileSource(file);
  const threads = Math.min(maxThreads, Math.floor(file.size / START_BYTES));
  if (threads <= 1) return analyse(source, request, { onProgress });

  const startWorker = (): Worker => new Worker(new URL('./sum.thread.js', import.meta.url));
  const workers = Array.from({ length: threads - 1 }, startWorker);
  const idle = [...workers];
  let counters: Float64Array[] = [];

  async function scanOnWorker(task: Task): Promise<Partial> {
    const worker = idle.pop() as Worker;
    worker.postMessage(task);
    const [partial] = await once(worker, 'message');
    idle.push(worker);
    return partial;
  }

  async function scanner(plan: Plan, range: Range): Promise<Partial> {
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

  try {
    return await analyseRanges(
      await plan(source, request),
      file.size,
      Math.ceil(file.size / threads),
      scanner,
      START_BYTES,
    );
  } finally {
    for (const worker of workers) void worker.terminate();
  }
}
