import { JobOptions, validator } from '@tallyline/contracts';
import { resumableFolder } from '@tallyline/storage/resumable';
import type { Ending, JobRef, JobState, Manifest, Outcome } from '../records.ts';
import { FORMAT, LaterReleaseError } from '../records.ts';
import type { FencingToken } from '../redis/fencing.ts';
import { queueOf } from '../redis/queues.ts';
import type { Started, WriteResult } from '../redis/state-cache.ts';
import { addUsage, subtractJob } from '../redis/usage.ts';
import { storedBytesOf } from '../store/job-store.ts';
import { isJobId, keyOf } from '../store/keys.ts';
import type { Context } from './context.ts';

/*
 * A job's states, and every transition between them.
 *
 *       accept            start               end
 *     ─────────▶ pending ───────▶ processing ─────▶ completed or failed
 *                   │                  │
 *                   └───── cancel ─────┴──────────▶ cancelled           `remove` deletes a job in any state
 *
 * `start` is recorded in Redis alone, so a job is pending again if Redis loses it. Each other transition takes effect
 * with one write to the store, and is then copied to Redis. If a process dies between the two, or Redis is flushed,
 * `syncFromStore` makes the copy.
 */

/** Makes a pending job: storing its manifest is what makes it exist. False if it turns out to have been deleted. */
export async function accept({ store }: Context, manifest: Manifest): Promise<boolean> {
  await store.putManifest(manifest);
  // Another request with the same idempotency key may have made this job first, and its tenant may have deleted it.
  if (!(await store.hasLostClaim(manifest))) return true;
  await store.deleteFolder(manifest);
  return false;
}

/** Caches and queues a job that has just been accepted. `token` must be from before its manifest was stored. */
export async function enqueue(context: Context, manifest: Manifest, token?: FencingToken): Promise<void> {
  const state: JobState = { manifest, upload: manifest.upload, status: 'pending', progress: 0 };
  if ((await copyToRedis(context, state, token)) !== 'cached') await syncOrPurge(context, manifest);
}

/** Starts one of a job's tasks, which makes the job `processing`. `undefined` if it has ended or been deleted. */
export async function start(context: Context, job: JobRef, task: string): Promise<Started | undefined> {
  for (;;) {
    const started = await context.cache.startTask(job, task);
    if (started !== 'uncached') return started === 'over' ? undefined : started;
    await syncOrPurge(context, job);
  }
}

/**
 * Ends a job. The ending is written only if there is none, so of a cancel, a timeout and any number of late tasks,
 * exactly one decides, and the others publish what it decided. `undefined` if the job was deleted.
 */
export async function end(
  context: Context,
  state: JobState,
  outcome: Outcome,
): Promise<{ ending: Ending; isOurs: boolean } | undefined> {
  const progress = outcome.status === 'completed' ? 100 : state.progress;
  const ours: Ending = { format: FORMAT, startedAt: state.startedAt, endedAt: Date.now(), progress, ...outcome };
  const { store, connection } = context;
  const { manifest } = state;
  // The index goes first, since an entry too many does no harm, and one too few would hide the job.
  await store.addToIndex(manifest, ours.status);
  const ending = await store.createEnding(manifest, ours);
  if (ending === ours) {
    const outputs = ours.status === 'completed' ? Object.values(ours.output.objects ?? {}) : [];
    void addUsage(connection, manifest.tenant, { jobs: 0, storedBytes: storedBytesOf(ours, outputs) });
  }
  const exists = ending && (await publishEnding(context, { ...state, ending }));
  if (!exists || ending.status !== ours.status) await store.removeFromIndex(manifest, ours.status);
  return exists ? { ending, isOurs: ending === ours } : undefined;
}

/** Copies a stored ending to Redis, where watchers and running tasks see it. False if the job was deleted. */
export async function publishEnding(context: Context, ended: JobState): Promise<boolean> {
  // The webhook is queued first. Once the job is over in Redis, a task that is run again after a crash does nothing.
  if (ended.manifest.options.callbackUrl) await context.queues.addWebhook(ended.manifest);
  return (await context.cache.put(ended)) === 'cached' || syncOrPurge(context, ended.manifest);
}

export async function cancel(context: Context, job: JobRef): Promise<JobState | undefined> {
  const state = await find(context, job);
  if (!state || state.ending) return state;
  const ended = await end(context, state, { status: 'cancelled' });
  if (state.status === 'pending') await context.queues.remove(queueOf(state), job);
  return ended && withEnding(state, ended.ending);
}

/** The job is gone for good once its manifest is. If the rest is cut short, the sweep removes the folder. */
export async function remove(context: Context, job: JobRef): Promise<boolean> {
  const { store, cache, queues } = context;
  const state = await find(context, job);
  if (!state) return false;
  const { origin } = state.manifest;
  await subtractJob(context.connection, job, await store.storedBytes(job));
  // The claim goes first, or a retried request could make the job again from it.
  await store.deleteClaim(state);
  await store.objects.delete(keyOf(job, 'manifest'));
  await cache.putTombstone(job);
  if (state.status === 'pending') await queues.remove(queueOf(state), job);
  await Promise.all([store.deleteFolder(job), store.removeFromIndex(job, state.status)]);
  if (origin?.kind === 'resumable') await store.objects.deletePrefix(resumableFolder({ ...job, id: origin.uploadId }));
  return true;
}

export const withEnding = (state: JobState, ending: Ending): JobState => ({
  ...state,
  ending,
  status: ending.status,
  progress: Math.max(state.progress, ending.progress),
});

/** Reads a job's state through the cache. A miss syncs it from the store, which also requeues a job that Redis lost. */
export async function find(context: Context, job: JobRef): Promise<JobState | undefined> {
  if (!isJobId(job.id)) return undefined;
  do {
    const cached = await context.cache.read(job);
    if (cached) return cached === 'deleted' ? undefined : cached;
    if (!context.recovery) return context.store.read(job);
  } while (await syncFromStore(context, job));
  return undefined;
}

/** As `find`, with the state of the job's webhook, which is not cached. */
export async function findWithDelivery(context: Context, job: JobRef): Promise<JobState | undefined> {
  const state = await find(context, job);
  if (!state?.ending || !state.manifest.options.callbackUrl) return state;
  return { ...state, delivery: await context.store.readDelivery(job) };
}

/** Reads a job from the store and copies it to Redis. False if there is no such job. */
async function syncFromStore(context: Context, job: JobRef): Promise<boolean> {
  for (;;) {
    const { token } = context.cache;
    const stored = await context.store.read(job);
    if (stored?.ending?.isStandIn) await context.store.addToIndex(job, stored.status);
    const result = stored && (await copyToRedis(context, stored, token));
    if (result !== 'stale') return result === 'cached';
  }
}

/** As `syncFromStore`, for a job that is known to have existed. If it no longer does, its remains are removed. */
export async function syncOrPurge(context: Context, job: JobRef): Promise<boolean> {
  if (await syncFromStore(context, job)) return true;
  await context.cache.putTombstone(job);
  await context.store.deleteFolder(job);
  return false;
}

/** Caches a job and queues the task that it needs. Should the job be over by now, that task will do nothing. */
async function copyToRedis(context: Context, state: JobState, token?: FencingToken): Promise<WriteResult> {
  const { store, cache, queues } = context;
  const { manifest, ending } = state;
  if (!ending) return (await Promise.all([cache.put(state, token), queues.addJob(state)]))[0];
  if (manifest.options.callbackUrl && (await store.has(manifest, 'webhookDue'))) await queues.addWebhook(manifest);
  return cache.put(state, token);
}

const validateOptions = validator(JobOptions, 'INVALID_OPTION', 'option');

/**
 * Ingest stores only valid options, so one that is invalid here was added by a later release. Checking before a job is
 * run or reported on is what lets a release add an option, or a value of one, without a new stored format.
 */
export function checkOptions({ format, options }: Manifest): void {
  try {
    if (format === FORMAT) validateOptions(options);
  } catch {
    throw new LaterReleaseError('it has an option that this release does not know');
  }
}
