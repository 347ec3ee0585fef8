import type { Jobs } from '@tallyline/jobs';
import type { AccessSettings, Settings } from '@tallyline/runtime';
import type { ObjectStore } from '@tallyline/storage';

export interface StatusOptions {
  settings: AccessSettings & Pick<Settings, 'operatorKey' | 'maxGroups' | 'maxUploadBytes'>;
  jobs: Jobs;
  store: ObjectStore;
  /** The built page. Without it, `/` is not served. */
  pageDirectory?: string | URL;
  /** How often a quiet event stream gets a comment, so that proxies keep it open. Default: 15 seconds. */
  heartbeatMs?: number;
}
