import type { Job, JobOptions } from '@tallyline/contracts';

export { FORMAT } from './format.ts';

/** A job is only ever found through its tenant, so no call can reach another tenant's. */
export interface JobRef {
  tenant: string;
  id: string;
}

export interface Upload {
  key: string;
  size: number;
  /** What the server that it was imported from said. The `charset` option beats it. */
  charset?: string;
  /** Of the `imported.json` that this was read from, so that a copy in Redis can be checked too. */
  format?: number;
}

/** Where a processor gets an upload that is not yet one object. It may hold credentials: never show or log it. */
export type Origin = { kind: 'url'; url: string } | { kind: 'resumable'; uploadId: string; size: number };

/** What was asked for. A job exists exactly as long as its manifest is in the store. */
export interface Manifest extends JobRef {
  format: number;
  createdAt: number;
  title: string;
  kind: Job['kind'];
  options: JobOptions;
  requestId: string;
  /** The base of the links in the job's webhook. */
  baseUrl: string;
  upload?: Upload;
  origin?: Origin;
  sourceJobId?: string;
  idempotency?: { claim: string; fingerprint: string };
}

/** What a completed run left in the job's folder. */
interface Output {
  /** Names the run's objects, so that a late run cannot overwrite them. */
  run: string;
  tableBytes: number;
  parts: Part[];
}
export type Part = 'result' | 'rejects' | 'trend';

export type Outcome =
  | ({ status: 'completed'; output: Output } & Required<Pick<Job, 'metrics' | 'detected' | 'warnings'>>)
  | ({ status: 'failed' } & Required<Pick<Job, 'error' | 'errorCode'>> & Pick<Job, 'choices'>)
  | { status: 'cancelled' };

/** How a job ended. It is written once, by whoever is first. */
export type Ending = Outcome & { format: number; endedAt: number; progress: number };

export type Delivery = NonNullable<Job['webhook']>;

/** All that is known of a job. `Jobs.present` turns it into what a caller may see. */
export interface JobState {
  manifest: Manifest;
  status: Job['status'];
  progress: number;
  /** Missing until an import has finished. */
  upload?: Upload;
  ending?: Ending;
  delivery?: Delivery;
}
