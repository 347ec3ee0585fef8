import type { ResourceLimits } from 'node:worker_threads';
import { JobError } from '@tallyline/contracts';
import type { MainResult, Task } from '@tallyline/jobs';
import type { Log } from '@tallyline/runtime';
import { Piscina } from 'piscina';
import type { Checkpoint, Shard } from '../tasks/checkpoint.ts';
import type { ProgressMessage, TaskInput, ThreadReply, ThreadSettings, ThreadTask } from './messages.ts';

/** A small job spends most of its time waiting for the store. */
const SMALL_JOBS_PER_THREAD = 32;
/** Room beyond that, and beyond `PROCESSOR_THREADS`, for a tenant that finds every place held by others. */
const SPARE_JOBS_PER_THREAD = 8;
const SPARE_THREADS = 1;
/** A thread that is told to stop has this long to clean up before it is terminated. */
const STOP_WITHIN_MS = 400;
/** A download's used buffers are freed only when the young generation is collected, so a small one keeps them few. */
const SMALL_NURSERY: ResourceLimits = { maxYoungGenerationSizeMb: 6 };

/**
 * Two sets of worker threads, so that a small job never waits for a large one. A shared thread runs many small jobs at
 * once, and a dedicated thread runs one task. Threads start on demand and exit when idle, which frees their memory.
 */
export class Pool {
  readonly concurrency: { small: number; large: number };
  readonly sparePlaces: { small: number; large: number };
  readonly #shared: Piscina<ThreadTask, ThreadReply>;
  readonly #dedicated: Piscina<ThreadTask, ThreadReply>;
  readonly #tasks = new Map<number, Task>();
  #lastId = 0;

  constructor(threads: number, idleMs: number, settings: ThreadSettings, log: Log) {
    const start = (size: {
      minThreads: number;
      maxThreads: number;
      concurrentTasksPerWorker?: number;
      resourceLimits?: ResourceLimits;
    }): Piscina<ThreadTask, ThreadReply> =>
      new Piscina<ThreadTask, ThreadReply>({
        ...size,
        filename: new URL('./processor.thread.js', import.meta.url).href,
        workerData: settings,
        idleTimeout: idleMs,
        // Waiting on an atomic would freeze an idle thread's timers and its connections to the store.
        atomics: 'disabled',
        recordTiming: false,
      })
        .on('message', ({ id, part, points }: ProgressMessage) => this.#tasks.get(id)?.report(part, points))
        .on('error', (err) => log.error({ err }, 'An idle thread crashed'));
    const sharedThreads = Math.ceil(threads / 2);
    this.#shared = start({
      minThreads: 1,
      maxThreads: sharedThreads,
      concurrentTasksPerWorker: SMALL_JOBS_PER_THREAD + SPARE_JOBS_PER_THREAD,
    });
    this.#dedicated = start({ minThreads: 0, maxThreads: threads + SPARE_THREADS, resourceLimits: SMALL_NURSERY });
    this.concurrency = { small: sharedThreads * SMALL_JOBS_PER_THREAD, large: threads };
    this.sparePlaces = { small: sharedThreads * SPARE_JOBS_PER_THREAD, large: SPARE_THREADS };
  }

  get threads(): number {
    return this.#shared.threads.length + this.#dedicated.threads.length;
  }

  get maxThreads(): number {
    return this.#shared.maxThreads + this.#dedicated.maxThreads;
  }

  /** Counted from our tasks, since piscina counts a thread that is still starting as busy. */
  get busyThreads(): number {
    const sharing = [...this.#tasks.values()].filter(({ sharesThread }) => sharesThread).length;
    const alone = this.#tasks.size - sharing;
    return Math.min(sharing, this.#shared.threads.length) + Math.min(alone, this.#dedicated.threads.length);
  }

  async run(task: Task, input: TaskInput): Promise<MainResult<Checkpoint, Shard> | undefined> {
    const { manifest, startedAt, signal, sharesThread } = task;
    signal.throwIfAborted();
    const message: ThreadTask = {
      id: ++this.#lastId,
      ...input,
      manifest,
      startedAt,
      sharesThread,
      stopFlag: new Int32Array(new SharedArrayBuffer(4)),
    };
    const terminate = new AbortController();
    let deadline: NodeJS.Timeout | undefined;
    const stop = (): void => {
      Atomics.store(message.stopFlag, 0, 1);
      deadline = setTimeout(() => terminate.abort(), STOP_WITHIN_MS);
    };
    signal.addEventListener('abort', stop);
    this.#tasks.set(message.id, task);
    try {
      // A shared thread is never terminated, since other jobs are running on it.
      const reply = await (sharesThread
        ? this.#shared.run(message)
        : this.#dedicated.run(message, { signal: terminate.signal }));
      if ('error' in reply)
        throw new JobError(reply.error.code, reply.error.message, reply.error.choices, reply.error.place);
      return reply.result;
    } finally {
      clearTimeout(deadline);
      signal.removeEventListener('abort', stop);
      this.#tasks.delete(message.id);
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.#shared.destroy(), this.#dedicated.destroy()]);
  }
}
