import { Worker } from 'node:worker_threads';
import type { LocalFile } from './file-source.ts';

/** A thread takes about as long to start as this takes to read, so the main thread reads this much more. */
export const START_BYTES = 32 << 20;

/** The bytes of one large file that would take as long to read. Each file's plan and report cost some. */
export const weightOf = (files: readonly LocalFile[]): number =>
  files.reduce((weight, { size }) => weight + size, (files.length - 1) * (256 << 10));

/** As many threads beside the main one as the files are worth. They do not keep the process alive while idle. */
export function startWorkers(files: readonly LocalFile[], maxThreads: number): Worker[] {
  const threads = Math.min(maxThreads, Math.floor(weightOf(files) / START_BYTES));
  return Array.from({ length: Math.max(0, threads - 1) }, () => {
    const worker = new Worker(new URL('./sum.thread.js', import.meta.url));
    worker.unref();
    return worker;
  });
}
