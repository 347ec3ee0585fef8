import type { ResourceLimits } from 'node:worker_threads';
import { JobError } from '@tallyline/contracts';
import type { NextStep, Task } from '@tallyline/jobs';
import type { Log } from '@tallyline/runtime';
import { Piscina } from 'piscina';
import type { Checkpoint, Shard } from '../steps/shards.ts';
import type { Order, Progress, Reply, ThreadSettings, Work } from './messages.ts';

/** A small job spends most of its time waiting for the store. */
const LIGHT_JOBS_PER_THREAD = 16;
/** A thread that is told to stop has this long to clear up before it is ended. */
const STOP_WITHIN_MS = 400;
/** A socket's used buffers are freed only when the young generation is collected, so a small one keeps them few. */
const SMALL_NURSERY: ResourceLimits = { maxYoungGenerationSizeMb: 6 };

/**
 * Two sets of threads, so that a small job never waits for a large one to let go of its thread. Heavy work has a thread
 * to itself. Threads start when there is work and end when idle, which is what gives their memory back.
 */
export class Pool {
  readonly concurrency: { small: number; large: number };
  readonly #light: Piscina<Order, Reply>;
  readonly #heavy: Piscina<Order, Reply>;
  readonly #tasks = new Map<number, Task>();
  #lastId = 0;

  constructor(threads: number, idleMs: number, settings: ThreadSettings, log: Log) {
    const start = (size: {
      minThreads: number;
      maxThreads: number;
      concurrentTasksPerWorker?: number;
      resourceLimits?: ResourceLimits;
    }): Piscina<Order, Reply> =>
      new Piscina<Order, Reply>({
        ...size,
        filename: new URL('./processor.thread.js', import.meta.url).href,
        workerData: settings,
        idleTimeout: idleMs,
        // Waiting on an atomic would freeze an idle thread's timers and its connections to the store.
        atomics: 'disabled',
        recordTiming: false,
      })
        .on('message', ({ id, part, points }: Progress) => this.#tasks.get(id)?.report(part, points))
        .on('error', (err) => log.error({ err }, 'An idle thread crashed'));
    const lightThreads = Math.ceil(threads / 2);
    this.#light = start({ minThreads: 1, maxThreads: lightThreads, concurrentTasksPerWorker: LIGHT_JOBS_PER_THREAD });
    this.#heavy = start({ minThreads: 0, maxThreads: threads, resourceLimits: SMALL_NURSERY });
    this.concurrency = { small: lightThreads * LIGHT_JOBS_PER_THREAD, large: threads };
  }

  get threads(): number {
    return this.#light.threads.length + this.#heavy.threads.length;
  }

  get maxThreads(): number {
    return this.#light.maxThreads + this.#heavy.maxThreads;
  }

  /** Counted from the tasks, since piscina does not call a thread idle while it starts, even with nothing to do. */
  get busyThreads(): number {
    const light = [...this.#tasks.values()].filter(({ sharesThread }) => sharesThread).length;
    const heavy = this.#tasks.size - light;
    return Math.min(light, this.#light.threads.length) + Math.min(heavy, this.#heavy.threads.length);
  }

  async run(task: Task, work: Work): Promise<NextStep<Checkpoint, Shard> | undefined> {
    const { manifest, startedAt, signal, sharesThread } = task;
    signal.throwIfAborted();
    const order: Order = {
      id: ++this.#lastId,
      work,
      manifest,
      startedAt,
      sharesThread,
      stop: new Int32Array(new SharedArrayBuffer(4)),
    };
    const force = new AbortController();
    let patience: NodeJS.Timeout | undefined;
    const stop = (): void => {
      Atomics.store(order.stop, 0, 1);
      patience = setTimeout(() => force.abort(), STOP_WITHIN_MS);
    };
    signal.addEventListener('abort', stop);
    this.#tasks.set(order.id, task);
    try {
      // A light thread is never ended by force: other jobs are on it.
      const reply = await (sharesThread ? this.#light.run(order) : this.#heavy.run(order, { signal: force.signal }));
      if ('fault' in reply) throw new JobError(reply.fault.code, reply.fault.message, reply.fault.choices);
      return reply.step;
    } finally {
      clearTimeout(patience);
      signal.removeEventListener('abort', stop);
      this.#tasks.delete(order.id);
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.#light.destroy(), this.#heavy.destroy()]);
  }
}
