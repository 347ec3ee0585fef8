import { startWorker } from '@tallyline/jobs';
import type { Log, Settings, Tracer } from '@tallyline/runtime';
import type { ObjectStore } from '@tallyline/storage';
import type { Registry } from 'prom-client';
import { registerMetrics } from './metrics.ts';
import { usableCpus } from './pool/cpus.ts';
import { Pool } from './pool/pool.ts';
import { createRunner } from './runner.ts';
import { traced } from './tracing.ts';

const DAY_MS = 86_400_000;
/** The share of the shutdown timeout in which running tasks may finish. The rest is for handing the others back. */
const SHARE_TO_FINISH = 0.4;

interface ProcessorOptions {
  settings: Settings;
  redisUrl: string;
  store: ObjectStore;
  log: Log;
  metrics: Registry;
  tracer?: Tracer;
}

export interface Processor {
  /** Takes no more work, lets short tasks finish, and hands the rest to other processors. */
  close(): Promise<void>;
}

export async function startProcessor({
  settings,
  redisUrl,
  store,
  log,
  metrics,
  tracer,
}: ProcessorOptions): Promise<Processor> {
  const { shardBytes, maxGroups, maxUploadBytes, retentionDays } = settings;
  const threadSettings = { store: settings.store, shardBytes, limits: { maxGroups, maxUnpackedBytes: maxUploadBytes } };
  const pool = new Pool(settings.processorThreads ?? usableCpus(), settings.threadIdleMs, threadSettings, log);
  const runner = createRunner({ settings, store, pool, log, countEnding: registerMetrics(metrics, pool) });

  const worker = await startWorker(
    { redisUrl, store, log, redisTimeoutMs: settings.redisTimeoutMs, recovery: settings.recovery === 'on' },
    {
      concurrency: pool.concurrency,
      sparePlaces: pool.sparePlaces,
      tenantMaxStoredBytes: settings.tenantMaxStoredBytes,
      lockMs: settings.jobLockMs,
      maxTries: settings.jobMaxTries,
      webhookRetryMs: settings.webhookRetryMs,
      sweepIntervalMs: settings.sweepIntervalMs,
      sweepGraceMs: settings.sweepGraceMs,
      retentionMs: retentionDays && retentionDays * DAY_MS,
    },
    tracer ? traced(runner, tracer) : runner,
  );

  return {
    async close() {
      await worker.stop(settings.shutdownTimeoutMs * SHARE_TO_FINISH);
      await pool.close();
    },
  };
}
