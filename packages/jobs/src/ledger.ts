import type { ObjectStore } from '@tallyline/storage';
import { Connection } from './redis/connection.ts';
import { LiveJobs } from './redis/live.ts';
import { Queues } from './redis/queues.ts';
import { reportOnServer } from './redis/server.ts';
import { type JobsConfig, type Log, REDIS_TIMEOUT_MS } from './settings.ts';

/** The two places where jobs are kept. The store is written first and believed last; Redis follows it. */
export interface Ledger {
  store: ObjectStore;
  connection: Connection;
  live: LiveJobs;
  queues: Queues;
  log: Log;
  recovery: boolean;
}

export async function openLedger(config: JobsConfig): Promise<Ledger> {
  const { store, log, redisUrl, redisTimeoutMs = REDIS_TIMEOUT_MS, recovery = true } = config;
  const connection = new Connection(redisUrl, redisTimeoutMs);
  reportOnServer(connection, log);
  const live = new LiveJobs(connection);
  await connection.settled();
  return { store, log, recovery, connection, live, queues: new Queues(connection) };
}
