import { Worker } from 'node:worker_threads';

/** A thread takes about as long to start as this takes to read, so the main thread reads this much more. */
export const START_BYTES = 32 << 20;

/** As many threads beside the main one as the file is worth. They do not keep the process alive while idle. */
export function startWorkers(fileBytes: number, maxThreads: number): Worker[] {
  const threads = Math.min(maxThreads, Math.floor(fileBytes / START_BYTES));
  return Array.from({ length: Math.max(0, threads - 1) }, () => {
    const worker = new Worker(new URL('./sum.thread.js', import.meta.url));
    worker.unref();
    return worker;
  });
}
