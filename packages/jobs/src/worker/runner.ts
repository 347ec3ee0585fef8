import type { Job } from '@tallyline/contracts';
import type { Context } from '../lifecycle/context.ts';
import type { Ending, JobRef, JobState, Manifest, Origin, Outcome, Upload } from '../records.ts';
import type { Shard } from '../redis/queues.ts';
import type { WorkerSettings } from '../settings.ts';

/**
 * The work on a job's file, which the processor supplies. Any call may be repeated, even while an earlier one still
 * runs elsewhere. A `JobError` or damage fails the job, an outage or a `LaterReleaseError` postpones the task, and any other
 * error is a crash, which costs a try.
 */
export interface Runner<Checkpoint, OwnShard extends Shard> {
  /** Imports a job's file from its origin, and stores it under `key`. `quotaBytes` is the room that its tenant has. */
  importUpload(task: Task, origin: Origin, key: string, quotaBytes: number): Promise<Omit<Upload, 'key'>>;
  /** Runs a job's main task. If it gives shards, it is called again with its checkpoint once they are done or lost. */
  runMain(task: Task, upload: Upload, checkpoint?: Checkpoint): Promise<MainResult<Checkpoint, OwnShard>>;
  runShard(task: Task, upload: Upload, shard: OwnShard): Promise<void>;
  /** Throws if the webhook was not accepted. The tenant sees the error's message, and `isFinal` on it ends the retries. */
  sendWebhook(webhook: Webhook): Promise<void>;
  /** Called once for each job that this processor ends. */
  onEnded(manifest: Manifest, ending: Ending, startedAt: number): void;
  /** Called after each sweep of the jobs, to sweep what else is kept in the store. */
  afterSweep(find: (job: JobRef) => Promise<JobState | undefined>): Promise<void>;
}

/** One attempt at a job's webhook. */
interface Webhook extends Pick<Manifest, 'tenant' | 'trace'> {
  url: string;
  job: Job;
  attempt: number;
  signal: AbortSignal;
}

/** A task that is running on this processor. */
export interface Task {
  manifest: Manifest;
  /** Aborts when the job is cancelled, deleted, timed out or failed elsewhere, or the processor must stop. */
  signal: AbortSignal;
  /** True for a small job that has never crashed. It may run on one thread together with other jobs. */
  sharesThread: boolean;
  /** When this task was queued. Only its first run has this. */
  queuedAt?: number;
  /** When the job's first task started. */
  startedAt: number;
  /** Reports the percentage points that a named part of the work has earned. The job's progress is their sum. */
  report(part: string, points: number): void;
}

/**
 * The job's outcome; or shards to scan first, and the checkpoint to resume from afterwards; or, from a task that shares
 * its thread, word that the job is too large for that.
 */
export type MainResult<Checkpoint, OwnShard> =
  { outcome: Outcome } | { checkpoint: Checkpoint; shards: OwnShard[] } | { isLarge: true };

/** What all tasks on one processor share. */
export interface WorkerContext extends Context {
  settings: WorkerSettings;
  runner: Runner<unknown, Shard>;
  /** Aborts when the processor is shutting down and can wait no longer for its tasks. */
  shutdown: AbortSignal;
}

/** What the queue must do with a task after a run of it. */
export type Disposition = 'done' | 'awaitShards' | 'handBack' | { retryInMs: number };

export const backOff = (attempt: number): Disposition => ({ retryInMs: Math.min(100 * 2 ** attempt, 5000) });
