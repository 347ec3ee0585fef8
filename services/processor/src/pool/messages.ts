import type { Choice, JobErrorCode } from '@tallyline/contracts';
import type { Limits } from '@tallyline/engine';
import type { Manifest, NextStep, Upload } from '@tallyline/jobs';
import type { StoreConfig } from '@tallyline/storage';
import type { Checkpoint, Shard } from '../steps/shards.ts';

/** What every thread is started with. It opens the store itself, so no byte of a file crosses between threads. */
export interface ThreadSettings {
  store: StoreConfig;
  limits: Limits;
  shardBytes: number;
}

export type Work = { upload: Upload } & ({ shard: Shard } | { checkpoint: Checkpoint | undefined });

export interface Order {
  id: number;
  work: Work;
  manifest: Manifest;
  startedAt: number;
  /** A light thread forces no garbage collection, which would cost several times what a small job does. */
  sharesThread: boolean;
  /** Set to 1 to stop the work. Shared memory reaches a thread that is too busy to read its messages. */
  stop: Int32Array;
}

/** A `JobError` would lose its fields between threads, so it comes back as a value. */
export type Reply =
  { step?: NextStep<Checkpoint, Shard> } | { fault: { code: JobErrorCode; message: string; choices: Choice[] } };

export interface Progress {
  id: number;
  part: string;
  points: number;
}
