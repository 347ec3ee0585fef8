import type { JobState, Manifest } from '../records.ts';

export const QUEUE_NAMES = ['small', 'large', 'imports', 'webhooks'] as const;
export type QueueName = (typeof QUEUE_NAMES)[number];

/** Work of a few milliseconds, so many such jobs can share a thread without holding each other up. */
const SMALL_BYTES = 1 << 20;
/** Less work than a shard. */
const MEDIUM_BYTES = 32 << 20;

const URGENCIES = ['high', 'normal', 'low'] as const;
/** Among equally urgent tasks, short jobs go first, then the shards of jobs that have begun, then new long jobs. */
const LENGTHS = ['short', 'shard', 'long'] as const;
export const LAST_PRIORITY = URGENCIES.length * LENGTHS.length;

export const laneOf = ({ upload }: JobState): QueueName =>
  !upload ? 'imports' : upload.size > SMALL_BYTES ? 'large' : 'small';

export const lengthOf = ({ upload }: JobState): 'short' | 'long' =>
  upload && upload.size > MEDIUM_BYTES ? 'long' : 'short';

/** BullMQ's priority: from 1, and lower goes first. */
export const priorityOf = ({ options }: Manifest, length: (typeof LENGTHS)[number]): number =>
  URGENCIES.indexOf(options.priority ?? 'normal') * LENGTHS.length + LENGTHS.indexOf(length) + 1;
