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
