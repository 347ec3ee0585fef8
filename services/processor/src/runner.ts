import type { JobState, Runner } from '@tallyline/jobs';
import { sendWebhook } from '@tallyline/outbound';
import { type Log, type Settings, webhookSecretsOf } from '@tallyline/runtime';
import type { ObjectStore } from '@tallyline/storage';
import { sweepResumable } from '@tallyline/storage/resumable';
import { importUpload } from './import-upload.ts';
import type { CountEnding } from './metrics.ts';
import type { Pool } from './pool/pool.ts';
import { type Checkpoint, isCurrent, type Shard } from './tasks/checkpoint.ts';
import { meter, pointsPerPass } from './tasks/progress.ts';

const WEBHOOK_TIMEOUT_MS = 15_000;

interface Parts {
  settings: Settings;
  store: ObjectStore;
  pool: Pool;
  log: Log;
  countEnding: CountEnding;
}

/** What each kind of task does. Scans go to the pool. Imports and webhooks only wait on the network, so they run here. */
export function createRunner({ settings, store, pool, log, countEnding }: Parts): Runner<Checkpoint, Shard> {
  return {
    async importUpload({ manifest, signal, report }, origin, key, quotaBytes) {
      const reportPoints = meter((points) => report('import', points));
      const onProgress = (fraction: number): void => reportPoints(Math.min(fraction, 1) * pointsPerPass(manifest));
      const target = { store, tenant: manifest.tenant, key, quotaBytes, signal, onProgress };
      const imported = await importUpload(origin, target, settings);
      report('import', pointsPerPass(manifest));
      return imported;
    },

    async runMain(task, upload, saved) {
      // A job that an earlier release planned starts again, and `runShard` passes over the shards of that plan.
      const checkpoint = saved && isCurrent(saved) ? saved : undefined;
      const result = await pool.run(task, { upload, checkpoint });
      if (!result) throw new Error('The thread gave no result for a main task');
      return result;
    },

    async runShard(task, upload, shard) {
      if (isCurrent(shard)) await pool.run(task, { upload, shard });
    },

    async sendWebhook({ tenant, url, job, trace, signal }) {
      const secrets = webhookSecretsOf(settings, tenant);
      if (secrets.length === 0) throw new Error("The processor's WEBHOOK_SECRETS has no secret for this tenant");
      const outbound = { allowHosts: settings.outboundAllowHosts ?? [], idleMs: WEBHOOK_TIMEOUT_MS, signal };
      await sendWebhook({ url, id: job.id, secrets, body: JSON.stringify(job), trace }, outbound);
    },

    onEnded({ id, requestId, tenant }, ending, startedAt) {
      countEnding(ending, startedAt);
      const code = ending.status === 'failed' ? ending.errorCode : undefined;
      const fields = { jobId: id, requestId, tenant, code, ms: ending.endedAt - startedAt };
      log[code === 'INTERNAL' ? 'error' : 'info'](fields, `Job ${ending.status}`);
    },

    afterSweep: (find) => sweepResumable(store, async (tenant, id) => stageOf(await find({ tenant, id }))),
  };
}

/** Whether the job that a resumable upload made still needs its pieces: only while it is `waiting` for its import. */
const stageOf = (state?: JobState): 'deleted' | 'past' | 'waiting' =>
  !state ? 'deleted' : state.upload || state.ending ? 'past' : 'waiting';
