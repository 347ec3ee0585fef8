import type { Jobs } from '@tallyline/jobs';
import type { AccessSettings, Settings } from '@tallyline/runtime';
import type { ObjectStore } from '@tallyline/storage';
import type { FastifyReply, FastifyRequest } from 'fastify';

declare module 'fastify' {
  interface FastifyRequest {
    /** Set by `admission.body`. Aborts, with the `ApiError` to throw, when the client disconnects or goes idle. */
    intake: AbortSignal;
    /** Set by `admission.job`. The room in the tenant's quota, and the size up to which an upload is inline. */
    allowance: { maxBytes: number; inlineBytes: number };
  }
}

export type IngestSettings = AccessSettings &
  Pick<
    Settings,
    | 'maxUploadBytes'
    | 'maxPendingJobs'
    | 'tenantMaxPendingJobs'
    | 'tenantMaxStoredBytes'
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

/** Admission control. `body` and `job` are `onRequest` hooks, so they refuse before any of the body is read. */
export interface Admission {
  /** For a request with a body: holds an upload slot until the reply ends, and sets `request.intake`. */
  body(request: FastifyRequest, reply: FastifyReply): Promise<void>;
  /** For a request that will create a job: checks the tenant's rate and quotas, and the backlog. It runs after `body`. */
  job(request: FastifyRequest, reply: FastifyReply): Promise<void>;
  /** Counts bytes of files as they arrive. */
  received(bytes: number): void;
}

/** What each route is given. */
export interface Ingest extends IngestOptions {
  admission: Admission;
}
