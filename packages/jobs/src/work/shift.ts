import type { Job } from 'bullmq';
import type { Ledger } from '../ledger.ts';
import type { Shard, TaskData } from '../redis/queues.ts';
import type { WorkSettings } from '../settings.ts';
import type { Runner } from './runner.ts';

/** What the tasks of one processor share, from its start to its stop. */
export interface Shift {
  ledger: Ledger;
  settings: WorkSettings;
  runner: Runner<unknown, Shard>;
  /** Aborts when the processor can wait no longer for its tasks. */
  stopping: AbortSignal;
  /** Runs work one at a time. */
  alone<Result>(work: () => Promise<Result>): Promise<Result>;
}

export type QueuedTask = Job<TaskData>;

/** What becomes of a task after a turn on this processor. */
export type Next = 'done' | 'awaitShards' | 'handBack' | { retryInMs: number };

export function oneAtATime(): Shift['alone'] {
  let last: Promise<unknown> = Promise.resolve();
  return (work) => {
    const result = last.then(work);
    last = result.catch(() => {});
    return result;
  };
}
