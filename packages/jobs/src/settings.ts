import type { ObjectStore } from '@tallyline/storage';

/** The part of pino that is used here. */
export type Log = Record<'debug' | 'info' | 'warn' | 'error', (fields: object, message: string) => void>;

export interface JobsConfig {
  /** `redis://`, `rediss://` or the path of a socket. */
  redisUrl: string;
  store: ObjectStore;
  log: Log;
  /** How long Redis may stay silent before it counts as unavailable. Default: 3 seconds. */
  redisTimeoutMs?: number;
  /** `false` leaves lost work lost. It exists to show that the chaos run can fail. */
  recovery?: boolean;
}

export const REDIS_TIMEOUT_MS = 3000;

export interface WorkSettings {
  /** How many tasks of each lane a processor runs at once. */
  concurrency: { small: number; large: number };
  /** How long a processor may be silent before its tasks go to another. */
  lockMs: number;
  /** How many times a step may take its thread or processor down before the job fails. */
  maxTries: number;
  /** The wait before a webhook's second attempt. Each later one is twice the last. */
  webhookRetryMs: number;
  sweepIntervalMs: number;
  /** How long an object with no job, or a write with no sign of life, is left alone. */
  sweepGraceMs: number;
  /** How long an ended job is kept. Default: until it is deleted. */
  retentionMs?: number;
}
