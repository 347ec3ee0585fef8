import type { Job } from '@tallyline/contracts';
import type { Ending, JobRef, JobState, Manifest, Origin, Outcome, Upload } from '../records.ts';
import type { Shard } from '../redis/queues.ts';

/** One step of a job, on this processor. */
export interface Task {
  manifest: Manifest;
  /** Aborts when the job is cancelled, deleted, timed out or failed elsewhere, or the processor must stop. */
  signal: AbortSignal;
  /** Small work that has never crashed, which may share a thread with other jobs. */
  isLight: boolean;
  startedAt: number;
  /** Says that a named part of the work has come this many percentage points. The job's progress is their sum. */
  report(part: string, points: number): void;
}

/** The job's outcome, or shards to run first and what to remember until they have. */
export type Step<Checkpoint, Piece extends Shard> = { outcome: Outcome } | { checkpoint: Checkpoint; shards: Piece[] };

export interface Webhook {
  tenant: string;
  url: string;
  job: Job;
  /** From 1. */
  attempt: number;
  signal: AbortSignal;
}

/**
 * What a processor does with a job. Any call may be repeated, even while an earlier one still runs elsewhere.
 * A `JobError` fails the job, an outage is waited out, and any other error costs a try.
 */
export interface Runner<Checkpoint, Piece extends Shard> {
  /** Stores the upload of a job that came without one. */
  fetch(task: Task, origin: Origin, key: string): Promise<Omit<Upload, 'key'>>;
  /** Called again with its checkpoint once the shards have run, or some of them have been lost. */
  advance(task: Task, upload: Upload, checkpoint?: Checkpoint): Promise<Step<Checkpoint, Piece>>;
  scan(task: Task, upload: Upload, shard: Piece): Promise<void>;
  /** Throws to have it tried again. The error's message is shown to the tenant. */
  deliver(webhook: Webhook): Promise<void>;
  /** Called once for each job that this processor ends. */
  ended(manifest: Manifest, ending: Ending, startedAt: number): void;
  /** Clears what others keep in the store, after each sweep of the jobs. */
  sweep(find: (job: JobRef) => Promise<JobState | undefined>): Promise<void>;
}
