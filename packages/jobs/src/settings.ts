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
  /** `false` turns off all requeueing of lost tasks. It exists to show that the chaos run can fail. */
  recovery?: boolean;
}

export interface WorkerSettings {
  /** How many tasks of each queue a processor runs at once. */
  concurrency: { small: number; large: number };
  /** How many more it may run for tenants that hold less than their share of those. Default: none. */
  sparePlaces?: { small: number; large: number };
  /** How long a processor may be silent before its tasks go to another. */
  lockMs: number;
  /** How many times a task may crash, or take its processor down, before the job fails. */
  maxTries: number;
  /** The wait before a webhook's second attempt. Each later wait is twice the last. */
  webhookRetryMs: number;
  sweepIntervalMs: number;
  /** How long the sweep spares an upload that has no manifest, or a write that has stopped growing. */
  sweepGraceMs: number;
  /** How long an ended job is kept. Default: until it is deleted. */
  retentionMs?: number;
  /** An import fails if it would take its tenant's stored bytes past this. */
  tenantMaxStoredBytes?: number;
}
