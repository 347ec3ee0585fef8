import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { ApiError, type JobOptions } from '@tallyline/contracts';
import { putChecked, readChecked, type StoredObject } from '@tallyline/storage';
import { FORMAT, type JobRef, type Manifest, type Origin } from '../records.ts';
import type { FencingToken } from '../redis/fencing.ts';
import { addUsage } from '../redis/usage.ts';
import { type ListedFile, putFileList } from '../store/file-list.ts';
import { storedBytesOf } from '../store/job-store.ts';
import { claimKey, createdAtOf, formFileKey, keyOf, newJobId } from '../store/keys.ts';
import { type Context, isOutage } from './context.ts';
import { type Report, type Subject, subjectOfReport, titleOf } from './reports.ts';
import { accept, enqueue, find } from './transitions.ts';

const RETRY_MS = 500;

/** The id of a job that does not exist yet, and the key for its upload. */
export interface Draft extends JobRef {
  uploadKey: string;
}

export interface NewJob extends Pick<Manifest, 'trace' | 'tokenId'> {
  /** What `putChecked` gave for the draft's key, the files of a form, a file to import, or other jobs' uploads. */
  input: Omit<StoredObject, 'key'> | { files: { name: string; upload: StoredObject }[] } | { origin: Origin } | Report;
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

/** Where a form's file is streamed to, by its place among the form's files. */
export const uploadKeyOf = (draft: Draft, place: number): string =>
  place === 0 ? draft.uploadKey : formFileKey(draft, place);

export async function discard({ store }: Context, draft: Draft): Promise<void> {
  await store.deleteFolder(draft).catch(() => {});
}

export async function create(context: Context, draft: Draft, job: NewJob): Promise<{ id: string; replayed: boolean }> {
  const { token } = context.cache;
  const key = job.idempotency && claimKey(draft.tenant, job.idempotency.key);
  const manifest = key ? await claim(context, draft, job, key) : await manifestOf(context, draft, job);
  if (manifest.id === draft.id) {
    await acceptAndEnqueue(context, manifest, token, storedBytesOf(manifest, ownObjectsOf(job, manifest)));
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

/** The objects that a new job brought with it. A form's first file is written out if it was inline. */
function ownObjectsOf({ input }: NewJob, { upload }: Manifest): Omit<StoredObject, 'key'>[] {
  const list = upload?.files ? [upload] : [];
  if ('files' in input) return [...list, ...input.files.map((file) => ({ size: file.upload.size }))];
  return 'size' in input ? [input] : 'sourceJobIds' in input ? list : [];
}

/** Creates the job that a claim describes, unless it exists. The request that made the claim may have died. */
export async function createFromClaim(context: Context, claimed: Manifest): Promise<void> {
  if (!(await context.store.has(claimed, 'manifest'))) await acceptAndEnqueue(context, claimed);
}

/** Only the request whose draft became the job gives `storedBytes`, so that the job is counted once. */
async function acceptAndEnqueue(
  context: Context,
  manifest: Manifest,
  token?: FencingToken,
  storedBytes?: number,
): Promise<void> {
  if (!(await accept(context, manifest))) return;
  if (storedBytes) void addUsage(context.connection, manifest.tenant, { jobs: 1, storedBytes });
  await retryInBackground(context, () => enqueue(context, manifest, token));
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
  let winner = 'kind' in job.input ? await context.store.readClaim(key) : undefined;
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
  const request = JSON.stringify([identityOf(input), options, idempotency?.digest], inKeyOrder);
  return createHash('sha256').update(request).digest('hex');
}

/** An input without where and how it is stored, which differs from one request to the next. */
function identityOf(input: NewJob['input']): unknown {
  if ('files' in input) return input.files.map(({ name, upload }) => [name, upload.size]);
  return 'size' in input ? { size: input.size } : input;
}

async function manifestOf(context: Context, draft: Draft, job: NewJob): Promise<Manifest> {
  const { options, requestId, baseUrl, trace, tokenId } = job;
  const { tenant, id } = draft;
  const subject = await subjectOf(context, draft, job);
  const title = options.title ?? subject.title;
  return {
    format: FORMAT,
    tenant,
    id,
    createdAt: createdAtOf(id),
    requestId,
    baseUrl,
    trace,
    tokenId,
    ...subject,
    title,
  };
}

async function subjectOf(context: Context, draft: Draft, { input, options, fileName }: NewJob): Promise<Subject> {
  if ('kind' in input) return subjectOfReport(context, draft, input, options);
  const own = { kind: 'totals', title: fileName || 'Untitled', options } as const;
  if ('origin' in input) return { ...own, ...input };
  if ('size' in input) return { ...own, upload: { ...input, key: draft.uploadKey } };

  const { objects } = context.store;
  const files: ListedFile[] = [];
  for (const { name, upload } of input.files) {
    // The first file of a form may be inline, as no one knew that there would be a second.
    const stored =
      upload.inline === undefined ? upload : await putChecked(objects, upload.key, readChecked(objects, upload));
    files.push({ name: name || 'Untitled', upload: stored, ownerId: draft.id });
  }
  return { ...own, title: titleOf(files), upload: await putFileList(objects, draft, files) };
}
