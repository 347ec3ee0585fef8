import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { ApiError, type JobOptions } from '@tallyline/contracts';
import { putChecked, readChecked, type StoredObject } from '@tallyline/storage';
import { FORMAT, type JobRef, type JobState, type Manifest, type Origin, type Upload } from '../records.ts';
import type { FencingToken } from '../redis/fencing.ts';
import { claimKey, createdAtOf, keyOf, newJobId } from '../store/keys.ts';
import { type Context, isOutage } from './context.ts';
import { accept, checkOptions, enqueue, find } from './transitions.ts';

const RETRY_MS = 500;

/** The id of a job that does not exist yet, and the key for its upload. */
export interface Draft extends JobRef {
  uploadKey: string;
}

type Report = { sourceJobId: string; kind: Manifest['kind'] };

export interface NewJob {
  /** What `putOrInline` gave for the draft's key, a file that a processor must import, or another job's upload. */
  input: Omit<StoredObject, 'key'> | { origin: Origin } | Report;
  options: JobOptions;
  /** The title, unless the options give one. A report takes its source's instead. */
  fileName?: string;
  requestId: string;
  baseUrl: string;
  /** `digest` is any hash of the upload's bytes. A retry must have the same digest, input and options. */
  idempotency?: { key: string; digest?: string };
}

export function newDraft(tenant: string): Draft {
  const job = { tenant, id: newJobId() };
  return { ...job, uploadKey: keyOf(job, 'upload') };
}

export async function discard({ store }: Context, draft: Draft): Promise<void> {
  await store.deleteFolder(draft).catch(() => {});
}

export async function create(context: Context, draft: Draft, job: NewJob): Promise<{ id: string; replayed: boolean }> {
  const { token } = context.cache;
  const key = job.idempotency && claimKey(draft.tenant, job.idempotency.key);
  const manifest = key ? await claim(context, draft, job, key) : await manifestOf(context, draft, job);
  if (manifest.id === draft.id) {
    await acceptAndEnqueue(context, manifest, token);
    return { id: manifest.id, replayed: false };
  }
  await discard(context, draft);
  if (manifest.idempotency?.fingerprint !== fingerprintOf(job)) {
    const message = 'This Idempotency-Key was used with another file or other options. Use a new key for a new job.';
    throw new ApiError('IDEMPOTENCY_CONFLICT', message);
  }
  // The first request may have died before it stored the manifest, or before it queued the job, which `find` does.
  await createFromClaim(context, manifest);
  await retryInBackground(context, () => find(context, manifest));
  return { id: manifest.id, replayed: true };
}

/** Creates the job that a claim describes, unless it exists. The request that made the claim may have died. */
export async function createFromClaim(context: Context, claimed: Manifest): Promise<void> {
  if (!(await context.store.has(claimed, 'manifest'))) await acceptAndEnqueue(context, claimed);
}

async function acceptAndEnqueue(context: Context, manifest: Manifest, token?: FencingToken): Promise<void> {
  if (await accept(context, manifest)) await retryInBackground(context, () => enqueue(context, manifest, token));
}

/**
 * A job whose manifest is stored gets its 202 even if Redis has just gone: a refusal would make the client send a
 * second one. So queueing is tried once before the reply, and then in the background. Should this process die before
 * Redis is back, the first read of the job or the next sweep queues it.
 */
async function retryInBackground(context: Context, queue: () => Promise<unknown>): Promise<void> {
  async function meetsOutage(): Promise<boolean> {
    try {
      await queue();
    } catch (err) {
      if (isOutage(err)) return true;
      context.log.error({ err }, 'A new job could not be queued. The next sweep tries again.');
    }
    return false;
  }
  async function retry(): Promise<void> {
    do await sleep(RETRY_MS, undefined, { ref: false });
    while (context.connection.redis.status !== 'end' && (await meetsOutage()));
  }
  if ((await meetsOutage()) && context.recovery) void retry();
}

/**
 * Claims an idempotency key, by a write that only one request can win, and gives the winner's manifest. The claim is in
 * the store, so it outlives Redis, and it is the whole manifest, so any process can finish creating the job from it.
 */
async function claim(context: Context, draft: Draft, job: NewJob, key: string): Promise<Manifest> {
  // A report looks for a claim first, so that a retry is answered even if its source has been deleted since.
  let winner = 'sourceJobId' in job.input ? await context.store.readClaim(key) : undefined;
  while (!winner) {
    const idempotency = { claim: key, fingerprint: fingerprintOf(job) };
    winner = await context.store.createClaim(key, { ...(await manifestOf(context, draft, job)), idempotency });
  }
  return winner;
}

/** Equal for two requests that ask for the same job, in whatever order they gave their options. */
function fingerprintOf({ input, options, idempotency }: NewJob): string {
  const inKeyOrder = (_: string, value: unknown): unknown =>
    value && typeof value === 'object' && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  const request = JSON.stringify(
    ['size' in input ? { size: input.size } : input, options, idempotency?.digest],
    inKeyOrder,
  );
  return createHash('sha256').update(request).digest('hex');
}

type Subject = Pick<Manifest, 'kind' | 'title' | 'options' | 'upload' | 'origin' | 'sourceJobId'>;

async function manifestOf(context: Context, { tenant, id, uploadKey }: Draft, job: NewJob): Promise<Manifest> {
  const { input, options, fileName, requestId, baseUrl } = job;
  const own = { kind: 'totals', title: fileName || 'Untitled', options } as const;
  const subject: Subject =
    'sourceJobId' in input
      ? await subjectOfReport(context, tenant, input, options)
      : { ...own, ...('origin' in input ? input : { upload: { ...input, key: uploadKey } }) };
  const title = options.title ?? subject.title;
  return { format: FORMAT, tenant, id, createdAt: createdAtOf(id), requestId, baseUrl, ...subject, title };
}

/** A report inherits how its source's file is read and totalled, but not which rows count, nor how the job is run. */
const INHERITED = new Set<string>([
  ...['charset', 'delimiter', 'quote', 'sheet', 'header', 'headers'],
  ...['groupBy', 'keys', 'sum', 'measures', 'negate', 'blankNames', 'date', 'decimal', 'dateOrder', 'normalize', 'bom'],
]);
/** Options that ask the same thing in two ways. A report that gives either inherits neither. */
const ALTERNATIVES: Record<string, string> = { groupBy: 'keys', keys: 'groupBy', sum: 'measures', measures: 'sum' };

async function subjectOfReport(context: Context, tenant: string, report: Report, given: JobOptions): Promise<Subject> {
  const { sourceJobId: id, kind } = report;
  const source = await find(context, { tenant, id });
  if (!source) throw new ApiError('JOB_NOT_FOUND', 'There is no job with that sourceJobId. It may have been deleted.');
  const { manifest } = source;
  checkOptions(manifest);
  const upload = await uploadForReport(context, source);
  const replaced = Object.keys(given).map((name) => ALTERNATIVES[name]);
  const inherited = Object.entries(manifest.options).filter(
    ([name]) => INHERITED.has(name) && !replaced.includes(name),
  );
  const options = { ...Object.fromEntries(inherited), ...given };
  return { kind, upload, options, title: manifest.title, sourceJobId: manifest.sourceJobId ?? id };
}

/**
 * The upload of a report's source, as an object in the source's folder. An inline one is written out first: a copy in
 * the report's manifest would outlive the deletion of the source.
 */
async function uploadForReport({ store }: Context, { manifest, upload, ending }: JobState): Promise<Upload> {
  const unavailable = (reason: string): ApiError =>
    new ApiError('SOURCE_UNAVAILABLE', `The upload of job ${manifest.id} ${reason}.`);
  if (!upload && ending?.status === 'failed' && ending.isStandIn) throw new ApiError('STORE_DAMAGED', ending.error);
  if (!upload) throw unavailable('has not been imported. Report on it once it has');
  const isInline = upload.inline !== undefined;
  const stored = isInline ? await putChecked(store.objects, upload.key, readChecked(store.objects, upload)) : upload;
  const owner = { tenant: manifest.tenant, id: manifest.sourceJobId ?? manifest.id };
  if (await store.has(owner, 'manifest')) return stored;
  if (isInline) await store.deleteFolder(owner);
  throw unavailable('was deleted. Upload the file again');
}
