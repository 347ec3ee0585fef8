import type { JobError } from '@tallyline/contracts';
import type { Limits } from '@tallyline/engine';
import type { MainResult, Task, Upload } from '@tallyline/jobs';
import type { StoreConfig } from '@tallyline/storage';
import type { Checkpoint, Shard } from '../tasks/checkpoint.ts';

/** What every thread is started with. It opens the store itself, so no byte of a file crosses between threads. */
export interface ThreadSettings {
  store: StoreConfig;
  limits: Limits;
  shardBytes: number;
}

/** What a task works on. With a `shard` it is a shard task, and otherwise the job's main task. */
export interface TaskInput {
  upload: Upload;
  shard?: Shard;
  checkpoint?: Checkpoint;
}

/** A `Task` as plain data, which is all that can be sent to a thread. */
export interface ThreadTask extends TaskInput, Pick<Task, 'manifest' | 'startedAt' | 'sharesThread'> {
  id: number;
  /** Set to 1 to stop the task. It is shared memory, so it reaches a thread that is too busy to read its messages. */
  stopFlag: Int32Array;
}

/** A thrown `JobError` would lose its fields on the way between threads, so it comes back as a value. */
export type ThreadReply =
  { result?: MainResult<Checkpoint, Shard> } | { error: Pick<JobError, 'code' | 'message' | 'choices' | 'place'> };

export interface ProgressMessage {
  /** The id of the `ThreadTask`. */
  id: number;
  part: string;
  points: number;
}
