import { LaterReleaseError, type Runner, startWorker } from '@tallyline/jobs';
import type { Log, Settings } from '@tallyline/runtime';
import type { ObjectStore } from '@tallyline/storage';
import type { Registry } from 'prom-client';
import { hooksOf } from './hooks.ts';
import { registerMetrics } from './metrics.ts';
import { usableCpus } from './pool/cpus.ts';
import { Pool } from './pool/pool.ts';
import { SCRATCH_VERSION } from './steps/scratch-version.ts';
import type { Checkpoint, Shard } from './steps/shards.ts';

const DAY_MS = 86_400_000;
/** The rest of the deadline is for handing back what did not finish. */
const SHARE_TO_FINISH = 0.4;

interface ProcessorOptions {
  settings: Settings;
  redisUrl: string;
  store: ObjectStore;
  log: Log;
  metrics: Registry;
}

export interface Processor {
  /** Takes no more work, lets short tasks finish, and hands the rest to other processors. */
  close(): Promise<void>;
}

/** Whether this release planned it. Work that a later one planned is put off, for a processor of that release. */
function isCurrent({ version }: Checkpoint | Shard): boolean {
  if (version > SCRATCH_VERSION) throw new LaterReleaseError(`its plan has version ${version}`);
  return version === SCRATCH_VERSION;
}

export async function startProcessor({
  settings,
  redisUrl,
  store,
  log,
  metrics,
}: ProcessorOptions): Promise<Processor> {
  const { shardBytes, maxGroups, maxUploadBytes, retentionDays } = settings;
  const threadSettings = { store: settings.store, shardBytes, limits: { maxGroups, maxUnpackedBytes: maxUploadBytes } };
  const pool = new Pool(settings.processorThreads ?? usableCpus(), settings.threadIdleMs, threadSettings, log);
  const count = registerMetrics(metrics, pool);

  const runner: Runner<Checkpoint, Shard> = {
    ...hooksOf(settings, store),
    async advance(task, upload, checkpoint) {
      // Without its checkpoint, a job that an earlier release planned starts again. Its shards are passed over.
      const step = await pool.run(task, {
        upload,
        checkpoint: checkpoint && isCurrent(checkpoint) ? checkpoint : undefined,
      });
      if (!step) throw new Error('The thread gave no next step');
      return step;
    },
    async scan(task, upload, shard) {
      if (isCurrent(shard)) await pool.run(task, { upload, shard });
    },
    ended({ id, requestId, tenant }, ending, startedAt) {
      count(ending, startedAt);
      const code = ending.status === 'failed' ? ending.errorCode : undefined;
      const fields = { jobId: id, requestId, tenant, code, ms: ending.endedAt - startedAt };
      log[code === 'INTERNAL' ? 'error' : 'info'](fields, `Job ${ending.status}`);
    },
  };

  const work = await startWorker(
    { redisUrl, store, log, redisTimeoutMs: settings.redisTimeoutMs, recovery: settings.recovery === 'on' },
    {
      concurrency: pool.concurrency,
      lockMs: settings.jobLockMs,
      maxTries: settings.jobMaxTries,
      webhookRetryMs: settings.webhookRetryMs,
      sweepIntervalMs: settings.sweepIntervalMs,
      sweepGraceMs: settings.sweepGraceMs,
      retentionMs: retentionDays && retentionDays * DAY_MS,
    },
    runner,
  );

  return {
    async close() {
      await work.stop(settings.shutdownTimeoutMs * SHARE_TO_FINISH);
      await pool.close();
    },
  };
}
