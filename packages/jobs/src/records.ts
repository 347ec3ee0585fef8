import { ApiError, type Job, type JobOptions } from '@tallyline/contracts';
import type { StoredObject } from '@tallyline/storage';

/** The version of every stored record. A release reads its own format and all earlier ones. */
export const FORMAT = 2;

/**
 * An upload, a table or a CSV up to this size is kept inside its record, which saves a small job most of its writes to
 * the store. Records are cached in Redis, so an upload is inline only while the backlog is shorter than `backlog`.
 */
export const INLINE = { uploadBytes: 4 << 10, tableBytes: 8 << 10, csvBytes: 2 << 10, backlog: 2000 };

/** Identifies a job. Every lookup takes the tenant as well as the id, so none can reach another tenant's job. */
export interface JobRef {
  tenant: string;
  id: string;
}

/** A job's input file, as one object in the store. A tiny one is `inline`, and so is part of its manifest. */
export interface Upload extends StoredObject {
  /** Present if the object is no file, but the list of a job's several files: see store/file-list.ts. */
  files?: { count: number; bytes: number };
  /** For a URL import, the charset in the server's Content-Type. The `charset` option overrides it. */
  charset?: string;
  /** For an import, the format of its `imported.json`, so that the copy in Redis can be checked too. */
  format?: number;
}

/** Where a processor imports a job's file from. A URL may hold credentials: never show or log it. */
export type Origin = { kind: 'url'; url: string } | { kind: 'resumable'; uploadId: string; size: number };

/** What the caller asked for. It never changes, and a job exists exactly as long as its manifest is in the store. */
export interface Manifest extends JobRef {
  format: number;
  createdAt: number;
  title: string;
  kind: Job['kind'];
  options: JobOptions;
  requestId: string;
  /** The span of the request that created it, as the headers of W3C Trace Context, if tracing was on. */
  trace?: { traceparent?: string; tracestate?: string };
  /** The id of the short-lived token that created it, if one did. */
  tokenId?: string;
  /** The base of the links in the job's webhook. */
  baseUrl: string;
  /** A job has either an upload or an origin. A report has the upload of its source job. */
  upload?: Upload;
  origin?: Origin;
  sourceJobId?: string;
  /** The store's key of the claim on the Idempotency-Key, and a hash of the request that made it. */
  idempotency?: { claim: string; fingerprint: string };
}

/** A CSV file that can be downloaded. */
export type Part = 'result' | 'rejects' | 'trend';

/** The result files of a completed job. */
interface Output {
  /** The random id in their keys. Each run has its own, so a late run cannot overwrite them. */
  run: string;
  tableBytes: number;
  parts: Part[];
  /** The size and checksums of each. A tiny one may be `inline`. Format 1 has none. */
  objects?: Partial<Record<Part | 'table', StoredObject>>;
}

export type Outcome =
  | ({ status: 'completed'; output: Output } & Required<Pick<Job, 'metrics' | 'detected' | 'warnings'>> &
      Pick<Job, 'columns' | 'fileCount'>)
  | ({ status: 'failed' } & Required<Pick<Job, 'error' | 'errorCode'>> & Pick<Job, 'choices' | 'line' | 'column'>)
  | { status: 'cancelled' };

/** The stored record of a job's outcome. It is written once, and the first writer wins. */
export type Ending = Outcome & {
  format: number;
  /** Missing if the job never started, and in format 1. */
  startedAt?: number;
  endedAt: number;
  progress: number;
  /** Marks an ending that is not stored, but stands in for a damaged record. */
  isStandIn?: true;
};

/** How far the delivery of a job's webhook has come. */
export type Delivery = NonNullable<Job['webhook']>;

/** A job's records and its progress. `Jobs.present` turns this into what its tenant may see. */
export interface JobState {
  manifest: Manifest;
  status: Job['status'];
  progress: number;
  /** When its first task started. Until the job ends, only Redis has this. */
  startedAt?: number;
  /** Missing until an import has finished. */
  upload?: Upload;
  ending?: Ending;
  delivery?: Delivery;
}

/** A later release wrote something that this one could misread. The job is left for a replica of that release. */
export class LaterReleaseError extends ApiError {
  constructor(reason: string) {
    const message = `This replica is too old for the job: ${reason}. Try again once Tallyline has been upgraded.`;
    super('UNAVAILABLE', message, { retryAfterSeconds: 1, cause: new Error(message) });
  }
}

/** Every record is read through this check, whether it comes from the store, a Redis hash or a published event. */
export function checkFormat<Value>(record: Value): Value {
  const { format = 1 } = record as { format?: number };
  if (format > FORMAT) throw new LaterReleaseError(`its record has format ${format}, and this release reads ${FORMAT}`);
  return record;
}
