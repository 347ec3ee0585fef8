import type { Job, Usage } from '@tallyline/contracts';
import type { ObjectStore, StoredObject } from '@tallyline/storage';
import type { Queue } from 'bullmq';
import { csvAt, linkTo, verifiedLinkTo } from './downloads.ts';
import { openContext } from './lifecycle/context.ts';
import { create, type Draft, discard, type NewJob, newDraft } from './lifecycle/create.ts';
import { type JobPage, type ListQuery, list } from './lifecycle/list.ts';
import { cancel, findWithDelivery, remove } from './lifecycle/transitions.ts';
import { usageOf } from './lifecycle/usage.ts';
import { watch } from './lifecycle/watch.ts';
import type { JobRef, JobState, Part } from './records.ts';
import { Connection } from './redis/connection.ts';
import { countRequest, type Load, measureBacklog, type QueueBacklog } from './redis/load.ts';
import { Subscriptions } from './redis/subscriptions.ts';
import { type Pages, pagesOf } from './results/pages.ts';
import type { JobsConfig } from './settings.ts';
import { findDamage } from './store/integrity.ts';
import { JobStore } from './store/job-store.ts';
import { JOBS } from './store/keys.ts';

/**
 * What the ingest and status services do with jobs. A call never hangs on Redis: it throws `ApiError('UNAVAILABLE')`.
 * The store's own errors pass through. `undefined` means that the tenant has no such job; any text is safe as an id.
 */
export interface Jobs extends Pages {
  /** Picks the id of a job that does not exist yet, and the key to stream its upload to. Makes no request. */
  draft(tenant: string): Draft;
  /**
   * Makes the job durable and queues it. For a repeated idempotency key it gives the first job and removes the
   * draft's upload. Throws `IDEMPOTENCY_CONFLICT`, and for a report `JOB_NOT_FOUND` or `SOURCE_UNAVAILABLE`.
   * After this call the caller must not discard the draft, even if it throws, as the job may exist.
   */
  create(draft: Draft, job: NewJob): Promise<{ id: string; replayed: boolean }>;
  /** Removes the upload of a draft that will not be created. Never throws: the sweep removes what it misses. */
  discard(draft: Draft): Promise<void>;

  get(job: JobRef): Promise<JobState | undefined>;
  /** Newest first. A page filtered by status may at times be short, or empty, and still have a next one. */
  list(tenant: string, query: ListQuery): Promise<JobPage>;
  /**
   * Yields the current state, then each change, until the job ends or is deleted or the signal aborts. For an unknown
   * job it yields nothing. After the first state it waits out outages, and throws only a `LaterReleaseError`.
   */
  watch(job: JobRef, signal: AbortSignal): AsyncGenerator<JobState, void>;
  /** Gives the final state, which is not `cancelled` if the job had already ended. */
  cancel(job: JobRef): Promise<JobState | undefined>;
  /** False if there was no such job. */
  delete(job: JobRef): Promise<boolean>;

  /** The job as its tenant sees it, with fresh download links. `brief` leaves out `files`, which may be thousands. */
  present(state: JobState, baseUrl: string, brief?: boolean): Promise<Job>;
  /** A link to a file that has just been verified. `undefined` unless the job has completed and has that part. */
  downloadUrl(state: JobState, part: Part, baseUrl: string): Promise<string | undefined>;
  /** What to read for the key in a signed link. Throws `JOB_NOT_FOUND` if its job has been deleted. */
  csvAt(key: string): Promise<StoredObject>;

  usage(tenant: string): Promise<Usage>;
  /** Counts a job-creating request towards the tenant's rate limit, and gives what admission needs to know. */
  countRequest(tenant: string, windowMs: number): Promise<Load>;
  backlog(): Promise<QueueBacklog[]>;
  /** For Bull Board. */
  queues(): Queue[];
  /** Resolves if Redis would take a job. */
  ping(): Promise<void>;
  close(): Promise<void>;
}

/** Resolves even if Redis is down: calls are refused until it is up. It holds two connections, whatever the load. */
export async function openJobs(config: JobsConfig): Promise<Jobs> {
  const subscriber = new Connection(config.redisUrl, config.redisTimeoutMs);
  const subscriptions = new Subscriptions(subscriber);
  const [context] = await Promise.all([openContext(config), subscriber.settled()]);
  const { store, connection, queues } = context;

  return {
    draft: newDraft,
    create: (draft, job) => create(context, draft, job),
    discard: (draft) => discard(context, draft),
    get: (job) => findWithDelivery(context, job),
    list: (tenant, query) => list(context, tenant, query),
    watch: (job, signal) => watch(context, subscriptions, job, signal),
    cancel: (job) => cancel(context, job),
    delete: (job) => remove(context, job),
    present: (state, baseUrl, brief) => present(store, state, baseUrl, brief),
    downloadUrl: (state, part, baseUrl) => verifiedLinkTo(store, state, part, baseUrl),
    csvAt: (key) => csvAt(store, key),
    ...pagesOf(store),
    usage: (tenant) => usageOf(context, tenant),
    countRequest: (tenant, windowMs) => countRequest(connection, tenant, windowMs),
    backlog: () => measureBacklog(connection),
    queues: () => Object.values(queues.byName),
    ping: () => connection.ping(),
    async close() {
      subscriptions.close();
      connection.redis.disconnect();
    },
  };
}

/** Reads every object of every job in the store. It needs no Redis. */
export async function* verifyJobs(objects: ObjectStore): AsyncIterable<{ job: JobRef; damage?: string }> {
  const store = new JobStore(objects);
  for await (const { job } of store.folders(JOBS)) {
    const state = await store.read(job);
    const damage = state && (await findDamage(store.objects, state));
    if (state && (!damage || (await store.has(job, 'manifest')))) yield { job, damage };
  }
}

export async function present(store: JobStore, state: JobState, baseUrl: string, brief = false): Promise<Job> {
  const { manifest, status, progress, ending, delivery } = state;
  const { id, title, kind, createdAt, sourceJobId } = manifest;
  const {
    title: _title,
    priority: _priority,
    timeoutMs: _timeoutMs,
    callbackUrl,
    metadata,
    ...options
  } = manifest.options;
  const times = { createdAt, startedAt: ending ? ending.startedAt : state.startedAt, endedAt: ending?.endedAt };
  const job: Job = { id, title, kind, ...times, metadata, status, progress, options, sourceJobId, warnings: [] };
  if (callbackUrl) job.webhook = delivery ?? { state: 'pending', attempts: 0 };
  if (ending?.status === 'failed') {
    const { error, errorCode, choices, line, column } = ending;
    return { ...job, error, errorCode, choices, line, column };
  }
  if (ending?.status !== 'completed') return job;
  const { fileCount } = ending;
  const files = fileCount && !brief ? await pagesOf(store).files(state, { offset: 0, limit: fileCount }) : undefined;
  return {
    ...job,
    metrics: ending.metrics,
    columns: ending.columns,
    detected: ending.detected,
    fileCount,
    files: files?.data,
    warnings: ending.warnings,
    downloadUrl: await linkTo(store.objects, state, 'result', baseUrl),
    rejectsUrl: await linkTo(store.objects, state, 'rejects', baseUrl),
  };
}
