import { batches } from '../batches.ts';
import { type Context, isOutage } from '../lifecycle/context.ts';
import { syncOrPurge } from '../lifecycle/transitions.ts';
import { type JobRef, LaterReleaseError } from '../records.ts';
import { QUEUE_NAMES, type Queues } from '../redis/queues.ts';
import type { Folder } from '../store/job-store.ts';
import { FILES, JOBS } from '../store/keys.ts';

/** Rebuilds a Redis that is new, was flushed, or has restarted and so may be behind the store. */
export async function restore(context: Context, signal: AbortSignal): Promise<void> {
  for await (const jobs of context.cache.unfinished()) {
    for await (const batch of batches(jobs)) {
      signal.throwIfAborted();
      await Promise.all(batch.map((job) => sync(context, job)));
    }
  }
  for await (const folders of batches(context.store.folders(JOBS))) {
    signal.throwIfAborted();
    await Promise.all(folders.map((folder) => queueIfOwed(context, folder)));
  }
}

/** Queues each job that is cached as unfinished but has no task, as when ingest died between caching and queueing. */
export async function requeueLost(context: Context, signal: AbortSignal): Promise<void> {
  for await (const jobs of context.cache.unfinished()) {
    signal.throwIfAborted();
    const isQueued = await Promise.all(jobs.map((job) => context.queues.hasTask(job)));
    for (const job of jobs.filter((_, at) => !isQueued[at])) await sync(context, job);
  }
}

/**
 * Moves jobs and webhooks from the queues of an earlier format to this one's. A task that is running, or whose shard is,
 * stays until a later call. A job that moves leaves its shards and checkpoint behind, so its scan starts again.
 */
export async function takeOver(context: Context, old: Queues, signal: AbortSignal): Promise<void> {
  for (const queue of QUEUE_NAMES) {
    const move = async (job: JobRef): Promise<void> => {
      if (await old.remove(queue, job))
        await (queue === 'webhooks' ? context.queues.addWebhook(job) : sync(context, job));
    };
    for await (const jobs of batches(await old.jobsIn(queue))) {
      signal.throwIfAborted();
      await Promise.all(jobs.map(move));
    }
  }
}

/** Queues the task that a job's folder shows it to need, unless that is queued already. */
export async function queueIfOwed(context: Context, { job, files }: Folder): Promise<void> {
  if (!files.has(FILES.manifest)) return;
  if (!files.has(FILES.ending)) {
    if (!(await context.queues.hasTask(job))) await sync(context, job);
  } else if (files.has(FILES.webhookDue)) await context.queues.addWebhook(job);
}

/** Logs a job whose records cannot be read, so that it does not keep a chore from all the other jobs. */
export async function skipIfUnreadable({ log }: Context, jobId: string, work: () => Promise<unknown>): Promise<void> {
  await work().catch((err) => {
    if (isOutage(err)) throw err;
    const level = err instanceof LaterReleaseError ? 'warn' : 'error';
    log[level]({ jobId, err }, "A job's records cannot be read. It is left as it is.");
  });
}

const sync = (context: Context, job: JobRef): Promise<void> =>
  skipIfUnreadable(context, job.id, () => syncOrPurge(context, job));
