import type { JobState, Runner } from '@tallyline/jobs';
import { sendWebhook } from '@tallyline/outbound';
import { type Settings, webhookSecretsOf } from '@tallyline/runtime';
import type { ObjectStore } from '@tallyline/storage';
import { sweepResumable } from '@tallyline/storage/resumable';
import { importUpload } from './imports/import-upload.ts';
import { meter, pointsPerPass } from './steps/progress.ts';

const WEBHOOK_TIMEOUT_MS = 15_000;

type Hooks = Pick<Runner<never, never>, 'fetch' | 'deliver' | 'sweep'>;

const stageOf = (state?: JobState): 'deleted' | 'past' | 'waiting' =>
  !state ? 'deleted' : state.upload || state.ending ? 'past' : 'waiting';

/** The steps that wait on the network and need no thread. */
export function hooksOf(settings: Settings, store: ObjectStore): Hooks {
  return {
    async fetch({ manifest, signal, report }, origin, key) {
      const advance = meter((points) => report('import', points));
      const onProgress = (fraction: number): void => advance(Math.min(fraction, 1) * pointsPerPass(manifest));
      const imported = await importUpload(
        origin,
        { store, tenant: manifest.tenant, key, signal, onProgress },
        settings,
      );
      report('import', pointsPerPass(manifest));
      return imported;
    },

    async deliver({ tenant, url, job, signal }) {
      const secrets = webhookSecretsOf(settings, tenant);
      if (secrets.length === 0) throw new Error("The processor's WEBHOOK_SECRETS has no secret for this tenant");
      const outbound = { allowHosts: settings.outboundAllowHosts ?? [], idleMs: WEBHOOK_TIMEOUT_MS, signal };
      await sendWebhook({ url, id: job.id, secrets, body: JSON.stringify(job) }, outbound);
    },

    sweep: (find) => sweepResumable(store, async (tenant, id) => stageOf(await find({ tenant, id }))),
  };
}
