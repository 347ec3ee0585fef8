import type { Job, JobOptions, JobStatus } from '@tallyline/contracts';
import type { TallylineError } from './errors.ts';

export interface ClientOptions {
  /** Default: the page's own origin in a browser, else `http://127.0.0.1:4000`. */
  url?: string;
  /** An API key, or a token from `createToken`. */
  apiKey?: string;
  /** How long to keep trying after a 408, 429, 502, 503, 504 or network fault. Default: a minute. 0 never retries. */
  retryForMs?: number;
  /** Called before each wait for another try. */
  onRetry?: (error: TallylineError, delayMs: number) => void;
  /**
   * How many jobs get an event stream of their own; the others share one poll.
   * Default: 2 in a browser, which allows six connections to an origin, else 64.
   */
  maxStreams?: number;
}

export interface CallOptions {
  /** Stops the call, which throws the signal's reason. It does not cancel a job. */
  signal?: AbortSignal;
}

export interface CreateOptions extends CallOptions {
  options?: JobOptions;
  /** The same key gives the same job. Default: a random one, kept across this call's retries. */
  idempotencyKey?: string;
}

export interface UploadOptions extends CreateOptions {
  /** `total` is unknown for a stream. `sent` falls back when a try fails. */
  onProgress?: (progress: { sent: number; total: number | undefined }) => void;
  /** After a fault, carry on from the last stored byte instead of starting again. Not for streams. */
  resumable?: boolean;
}

export interface ReportOptions extends CreateOptions {
  /** With `false`, `options` are all that the report has: it takes none from its sources. */
  inherit?: boolean;
}

export interface WaitOptions extends CallOptions {
  onProgress?: (job: Job) => void;
}

export interface PageOptions extends CallOptions {
  offset?: number;
  limit?: number;
}

export interface AnalysisOptions extends PageOptions {
  /** Also a measure's name. With `-` before it, the greatest comes first. */
  sort?: 'department' | 'total' | '-total' | (string & {});
  /** Only departments whose name contains this text. */
  search?: string;
}

export interface TrendOptions extends PageOptions {
  /** Only this many of the largest departments, 20 at most, with the rest summed under the name "". */
  top?: number;
  /** Only this department, named exactly as in the result's `data`. Not with `top`. */
  department?: string;
}

export interface ListOptions extends CallOptions {
  status?: JobStatus | JobStatus[];
  /** The range of `createdAt`, with both ends: epoch milliseconds, an ISO time, or a day in UTC. */
  from?: number | string;
  to?: number | string;
  cursor?: string;
  limit?: number;
  /** Only these jobs, 100 at most. Unknown ones are left out. */
  ids?: string[];
}

export interface TokenOptions extends CallOptions {
  /** Default: an hour. At most a day. */
  expiresInSeconds?: number;
  /** The most bytes in each upload. */
  maxBytes?: number;
}

export interface DownloadOptions extends CallOptions {
  part?: 'result' | 'rejects' | 'trend';
}

/** A row for `uploadRows`. `Others` are its other fields, which options can name as they would a file's columns. */
export type SalesRow<Others = unknown> = {
  department: string;
  date?: string;
  /** A string keeps every digit. */
  sales: number | string;
} & Others;
