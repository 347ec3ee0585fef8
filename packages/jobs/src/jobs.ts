import type { DepartmentRow, Job, JobOptions, JobStatus, Page, RejectedRow, TrendRow } from '@tallyline/contracts';
import type { Queue } from 'bullmq';
import type { JobRef, JobState, Origin, Part } from './records.ts';

/**
 * What the ingest and status services do with jobs. A call never hangs on Redis: it throws `ApiError('UNAVAILABLE')`.
 * The store's own errors pass through. `undefined` means that the tenant has no such job; any text is safe as an id.
 */
export interface Jobs {
  /** Names a job that does not exist yet, and the key to stream its upload to. Costs no request. */
  draft(tenant: string): Draft;
  /**
   * Makes the job durable and queues it. For a repeated idempotency key it gives the first job and removes the
   * draft's upload. Throws `IDEMPOTENCY_CONFLICT`, and for a report `JOB_NOT_FOUND` or `SOURCE_UNAVAILABLE`.
   * Once this is called, the upload is no longer the caller's to remove, even if the call throws.
   */
  create(draft: Draft, job: NewJob): Promise<{ id: string; replayed: boolean }>;
  /** Removes the upload of a draft that will not be created. Never throws: what it misses is swept. */
  discard(draft: Draft): Promise<void>;

  get(job: JobRef): Promise<JobState | undefined>;
  /** Newest first. A page filtered by status may be short, or empty, and still have a next one. */
  list(tenant: string, query: ListQuery): Promise<{ jobs: JobState[]; nextCursor: string | null }>;
  /**
   * The current state, then each change. It ends after the final state, when the job is deleted, or when the signal
   * aborts; for an unknown job it yields nothing. After the first state, outages are waited out,
   * and only a `LaterReleaseError` is thrown. All watchers of a process share one Redis connection.
   */
  watch(job: JobRef, signal: AbortSignal): AsyncGenerator<JobState, void>;
  /** Gives the final state, which is not `cancelled` if the job had already ended. */
  cancel(job: JobRef): Promise<JobState | undefined>;
  /** False if there was no such job. */
  delete(job: JobRef): Promise<boolean>;

  /** The job as its tenant sees it, with fresh download links. */
  present(state: JobState, baseUrl: string): Promise<Job>;
  /** `undefined` unless the job has completed and has that part. */
  downloadUrl(state: JobState, part: Part, baseUrl: string): Promise<string | undefined>;
  /** These three give an empty page for a job that has not completed or has no such rows. */
  departments(state: JobState, query: PageRange & { sort?: Sort; search?: string }): Promise<Paged<DepartmentRow>>;
  /** With `top` (20 at most), only that many of the largest departments, and the rest summed under the name "". */
  trend(state: JobState, query: PageRange & { search?: string; top?: number }): Promise<Paged<TrendRow>>;
  rejects(state: JobState, query: PageRange): Promise<Paged<RejectedRow>>;

  /** Counts one job-creating request of a tenant, across replicas, and measures the backlog, in one round trip. */
  knock(tenant: string, windowMs: number): Promise<Load>;
  backlog(): Promise<QueueBacklog[]>;
  /** For Bull Board. */
  queues(): Queue[];
  /** Resolves if Redis answers. */
  ping(): Promise<void>;
  close(): Promise<void>;
}

export interface Draft extends JobRef {
  uploadKey: string;
}

export interface NewJob {
  /** An upload of this size at the draft's key, one that a processor must get, or a report on another job's. */
  input: { size: number } | { origin: Origin } | { sourceJobId: string; kind: Job['kind'] };
  options: JobOptions;
  /** The title unless the options give one. A report's default is made from its source's. */
  fileName?: string;
  requestId: string;
  baseUrl: string;
  /** `digest` is any hash of the upload's bytes. The input and options are compared too. */
  idempotency?: { key: string; digest?: string };
}

export interface ListQuery {
  status?: JobStatus;
  cursor?: string;
  limit: number;
}

export type Sort = 'department' | 'total' | '-total';

export interface PageRange {
  offset: number;
  limit: number;
}

export interface Paged<Row> {
  data: Row[];
  page: Page;
}

export interface Load {
  /** The tenant's requests in the current window, this one included. */
  requests: number;
  windowEndsInMs: number;
  /** Of all tenants, pending or processing. */
  unfinishedJobs: number;
}

export interface QueueBacklog {
  queue: string;
  /** Prioritised jobs and shards included. */
  waiting: number;
  active: number;
  delayed: number;
  oldestWaitingSeconds: number;
}
