import type { Job } from '@tallyline/contracts';
import type { Connection } from './connection.ts';
import { TallylineError } from './errors.ts';
import { abortable, sleep } from './retry.ts';

const INTERVAL_MS = 400;
const IDS_PER_REQUEST = 100;

interface Waiter {
  id: string;
  resolve(job: Job): void;
  reject(error: unknown): void;
}

/** Follows any number of jobs over one connection, by asking for all of them at once. */
export class JobPoll {
  readonly #connection: Connection;
  readonly #waiters = new Set<Waiter>();
  #running: AbortController | undefined;

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  async *follow(id: string, signal?: AbortSignal): AsyncGenerator<Job> {
    for (;;) yield await this.#next(id, signal);
  }

  #next(id: string, signal?: AbortSignal): Promise<Job> {
    return abortable(signal, (resolve, reject) => {
      const waiter = { id, resolve, reject };
      this.#waiters.add(waiter);
      if (!this.#running) {
        this.#running = new AbortController();
        void this.#run(this.#running.signal);
      }
      return () => this.#remove(waiter);
    });
  }

  #remove(waiter: Waiter): void {
    this.#waiters.delete(waiter);
    if (this.#waiters.size > 0) return;
    this.#running?.abort();
    this.#running = undefined;
  }

  async #run(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      await sleep(INTERVAL_MS, signal).catch(() => {});
      const round = [...this.#waiters];
      while (round.length > 0 && !signal.aborted) await this.#ask(round.splice(0, IDS_PER_REQUEST), signal);
    }
  }

  async #ask(waiters: Waiter[], signal: AbortSignal): Promise<void> {
    const query = { ids: [...new Set(waiters.map(({ id }) => id))].join(',') };
    try {
      const { jobs } = await this.#connection.json<{ jobs: Job[] }>('/api/jobs', { query, signal });
      for (const { id, resolve, reject } of waiters) {
        const job = jobs.find((candidate) => candidate.id === id);
        if (job) resolve(job);
        else reject(new TallylineError('JOB_NOT_FOUND', `There is no job ${id}`, { status: 404 }));
      }
    } catch (error) {
      for (const { reject } of waiters) reject(error);
    }
    for (const waiter of waiters) this.#remove(waiter);
  }
}
