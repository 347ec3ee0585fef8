import type { Jobs } from '@tallyline/jobs';
import type { AccessSettings, Settings } from '@tallyline/runtime';
import type { ObjectStore } from '@tallyline/storage';
import type { Admission } from './admission/admission.ts';

export type IngestSettings = AccessSettings &
  Pick<
    Settings,
    | 'maxUploadBytes'
    | 'maxPendingJobs'
    | 'rateLimitPerMinute'
    | 'uploadSlots'
    | 'uploadIdleTimeoutMs'
    | 'webhookSecrets'
    | 'outboundAllowHosts'
  >;

export interface IngestOptions {
  settings: IngestSettings;
  jobs: Jobs;
  store: ObjectStore;
}

/** What each route is given. */
export interface Ingest extends IngestOptions {
  admission: Admission;
}
