import type { Limits } from '@tallyline/engine';
import type { Manifest, Upload } from '@tallyline/jobs';
import type { ObjectStore } from '@tallyline/storage';

/** What a task can use while it runs on a thread. */
export interface TaskContext {
  store: ObjectStore;
  limits: Limits;
  shardBytes: number;
  manifest: Manifest;
  upload: Upload;
  /** When the job's first task started. */
  startedAt: number;
  signal: AbortSignal;
  /** Throws if the task must stop. Unlike `signal`, this works in a loop that never yields to the event loop. */
  throwIfStopped(): void;
  /** Call it after dropping a large table, to have its memory freed before the next is built. */
  collectGarbage(): void;
  /** Is given each small file as soon as it has been fetched, and may throw to refuse it. */
  screen?(bytes: Buffer): Promise<void>;
  /** Reports the percentage points of progress that a named part of the work has earned so far. */
  report(part: string, points: number): void;
}
