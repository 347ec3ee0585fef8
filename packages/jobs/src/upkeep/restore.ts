import { batches } from '../batches.ts';
import { LaterReleaseError } from '../format.ts';
import type { Ledger } from '../ledger.ts';
import { reconcile } from '../life/learn.ts';
import type { JobRef } from '../records.ts';
import { FILES, JOBS } from '../stored/layout.ts';
import { type Folder, walk } from '../stored/walk.ts';
import { isOutage } from '../work/faults.ts';

const AT_ONCE = 32;

/** Runs a chore for one job. A job whose records cannot be read must not keep the chore from all the others. */
export async function forJob({ log }: Ledger, name: string, chore: () => Promise<unknown>): Promise<void> {
  await chore().catch((error) => {
    if (isOutage(error)) throw error;
    const level = error instanceof LaterReleaseError ? 'warn' : 'error';
    log[level]({ jobId: name, err: error }, "A job's records cannot be read. It is left as it is.");
  });
}

const check = (ledger: Ledger, job: JobRef): Promise<void> => forJob(ledger, job.id, () => reconcile(ledger, job));

/** Queues the work that a folder shows to be owed, unless it is queued already. */
export async function requeue(ledger: Ledger, { job, files }: Folder): Promise<void> {
  if (!files.has(FILES.manifest)) return;
  if (!files.has(FILES.ending)) {
    if (!(await ledger.queues.hasTask(job))) await check(ledger, job);
  } else if (files.has(FILES.webhookDue)) await ledger.queues.addWebhook(job);
}

/** Finds the jobs that Redis holds as unfinished but has no task for, such as one whose ingest died between the two. */
export async function mend(ledger: Ledger, signal: AbortSignal): Promise<void> {
  for await (const jobs of ledger.live.unfinished()) {
    signal.throwIfAborted();
    const isQueued = await Promise.all(jobs.map((job) => ledger.queues.hasTask(job)));
    for (const job of jobs.filter((_, at) => !isQueued[at])) await check(ledger, job);
  }
}

/** For a Redis that is new, emptied, or restarted and so perhaps behind the store. */
export async function restore(ledger: Ledger, signal: AbortSignal): Promise<void> {
  for await (const jobs of ledger.live.unfinished()) {
    for await (const batch of batches(jobs, AT_ONCE)) {
      signal.throwIfAborted();
      await Promise.all(batch.map((job) => check(ledger, job)));
    }
  }
  for await (const folders of batches(walk(ledger.store, JOBS), AT_ONCE)) {
    signal.throwIfAborted();
    await Promise.all(folders.map((folder) => requeue(ledger, folder)));
  }
}
