import { isStoreUnavailable } from '@tallyline/storage';
import { Connection, isRedisUnavailable } from '../redis/connection.ts';
import { Queues } from '../redis/queues.ts';
import { logServerFaults } from '../redis/server.ts';
import { StateCache } from '../redis/state-cache.ts';
import type { JobsConfig, Log } from '../settings.ts';
import { JobStore } from '../store/job-store.ts';

/** Where jobs are kept: in the store, which is the source of truth, and in Redis, as a cache and the queues. */
export interface Context {
  store: JobStore;
  cache: StateCache;
  queues: Queues;
  connection: Connection;
  log: Log;
  recovery: boolean;
}

export async function openContext(config: JobsConfig): Promise<Context> {
  const { store, log, redisUrl, redisTimeoutMs, recovery = true } = config;
  const connection = new Connection(redisUrl, redisTimeoutMs);
  logServerFaults(connection, log);
  const cache = new StateCache(connection);
  await connection.settled();
  return { store: new JobStore(store), cache, queues: new Queues(connection), connection, log, recovery };
}

export const isOutage = (error: unknown): boolean => isStoreUnavailable(error) || isRedisUnavailable(error);
