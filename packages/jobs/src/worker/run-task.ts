import { JobError } from '@tallyline/contracts';
import { isStoreDamaged } from '@tallyline/storage';
import { isOutage } from '../lifecycle/context.ts';
import { checkOptions, end, start, syncOrPurge } from '../lifecycle/transitions.ts';
import { type JobState, LaterReleaseError, type Origin, type Outcome } from '../records.ts';
import type { BullJob } from '../redis/queues.ts';
import type { Started } from '../redis/state-cache.ts';
import { addUsage, readUsage } from '../redis/usage.ts';
import { damagedOutcome } from '../store/integrity.ts';
import { importKey, keyOf, newRunId } from '../store/keys.ts';
import { backOff, type Disposition, type Task, type WorkerContext } from './runner.ts';

/*
 * One run of a task: an import, a job's main task, or a shard. How the run ends decides what follows.
 *
 *   an outcome, a `JobError`, damage  the job ends
 *   shards                            they are queued, and the task waits for them
 *   the job proved large              it is queued in `large`, and this task is done
 *   the job is over                   the task is done, and what it wrote is removed
 *   shutdown                          the task is handed back to its queue
 *   an outage, or a later release     the task is postponed
 *   any other error                   a crash: the task is retried, and after `maxTries` the job fails
 */

/** A running task polls for the end of its job, since pub/sub could miss a cancel. Most finish before the first poll. */
const POLL_MS = 200;

/** Reasons for which a task's signal aborts. The third is a timeout, which is a `JobError`. */
class JobOver extends Error {}
class Shutdown extends Error {}

/** The name under which a task's tries are counted. */
const nameOf = (bullJob: BullJob): string => bullJob.data.shard?.name ?? bullJob.queueQualifiedName;

/** Never throws. */
export async function runTask(worker: WorkerContext, bullJob: BullJob): Promise<Disposition> {
  const { data: job, attemptsStarted } = bullJob;
  const isRerun = attemptsStarted > 1;
  let started: Started | undefined;
  try {
    // An earlier run may have stored the job's ending and died before copying it to Redis.
    if (isRerun && !job.shard) await syncOrPurge(worker, job);
    started = await start(worker, job, nameOf(bullJob));
    if (started) return await runStarted(worker, bullJob, started);
    if (!isRerun) return 'done';
  } catch (error) {
    if (!(error instanceof JobOver)) {
      if (started) await worker.cache.refundTry(job, nameOf(bullJob)).catch(() => {});
      if (error instanceof Shutdown) return 'handBack';
      worker.log.warn({ jobId: job.id, requestId: started?.state.manifest.requestId, err: error }, 'Task postponed');
      return backOff(attemptsStarted);
    }
  }
  // The job is over, and this run or an earlier one may have left objects behind.
  return worker.store.cleanUp(job).then(
    () => 'done',
    () => backOff(attemptsStarted),
  );
}

async function runStarted(worker: WorkerContext, bullJob: BullJob, started: Started): Promise<Disposition> {
  const { store, cache, log, settings } = worker;
  const { state, tries } = started;
  const { manifest } = state;
  checkOptions(manifest);
  if (tries > settings.maxTries) return endJob(worker, bullJob, started, outOfTries(settings.maxTries, state));

  const { id: jobId, requestId } = manifest;
  const fields = { jobId, requestId, task: bullJob.data.shard?.name ?? bullJob.queueName, tries };
  log.debug(fields, 'Task started');
  let result: Outcome | Disposition;
  try {
    result = await abortable(worker, started, (signal) => perform(worker, bullJob, started, signal));
  } catch (error) {
    if (isOutage(error) || [JobOver, Shutdown, LaterReleaseError].some((kind) => error instanceof kind)) throw error;
    const failure = await failureOf(worker, state, error);
    if (failure) return endJob(worker, bullJob, started, failure);
    // Ending or deleting a job removes its objects, which can make a task that still reads them throw.
    if (await cache.isOver(manifest)) throw new JobOver();
    log.error({ ...fields, err: error }, 'Task crashed');
    return backOff(tries);
  }
  if (typeof result === 'object') return endJob(worker, bullJob, started, result);
  // If the job is over, this run may have written to its folder after that was cleaned up.
  if (await cache.isOver(manifest)) await store.cleanUp(manifest);
  await cache.refundTry(manifest, nameOf(bullJob));
  return result;
}

/** Has the runner do the work that the task stands for. */
async function perform(
  worker: WorkerContext,
  bullJob: BullJob,
  { state: { manifest, upload }, startedAt, tries }: Started,
  signal: AbortSignal,
): Promise<Outcome | 'done' | 'awaitShards'> {
  const { runner, cache, queues } = worker;
  const { data, queueName } = bullJob;
  const report: Task['report'] = (part, points) => void cache.reportProgress(manifest, part, points).catch(() => {});
  const queuedAt = bullJob.attemptsStarted === 1 ? bullJob.timestamp : undefined;
  const task: Task = {
    manifest,
    signal,
    queuedAt,
    startedAt,
    report,
    sharesThread: queueName === 'small' && tries === 1,
  };

  if (queueName === 'imports' && manifest.origin) return importUpload(worker, task, manifest.origin).then(() => 'done');
  if (!upload) throw new Error('The job was queued before its upload was stored');
  if (data.shard) return runner.runShard(task, upload, data.shard).then(() => 'done');
  const next = await runner.runMain(task, upload, data.checkpoint);
  if ('outcome' in next) return next.outcome;
  if ('isLarge' in next) return queues.addAsLarge(manifest).then(() => 'done');
  await queues.addShards(bullJob, manifest, next.checkpoint, next.shards);
  return 'awaitShards';
}

async function importUpload(worker: WorkerContext, task: Task, origin: Origin): Promise<void> {
  const { store, runner, connection, settings } = worker;
  const { manifest } = task;
  if (!(await store.readImported(manifest))) {
    // A URL's content can change between two runs, so each writes an object of its own.
    const key = origin.kind === 'url' ? importKey(manifest, newRunId()) : keyOf(manifest, 'upload');
    const { tenantMaxStoredBytes: quota } = settings;
    const room = quota ? quota - (await readUsage(connection, manifest.tenant)).storedBytes : Infinity;
    const upload = { key, ...(await runner.importUpload(task, origin, key, room)) };
    if (await store.createImported(manifest, upload)) {
      await addUsage(connection, manifest.tenant, { jobs: 0, storedBytes: upload.size });
    }
  }
  // The job now has its upload, so this queues its main task.
  await syncOrPurge(worker, manifest);
}

async function endJob(worker: WorkerContext, bullJob: BullJob, started: Started, outcome: Outcome): Promise<'done'> {
  const { manifest } = started.state;
  const isCompleted = outcome.status === 'completed';
  // A failed job keeps the progress that it has reached, which only the cache knows.
  const latest = isCompleted ? undefined : await worker.cache.read(manifest);
  const ended = await end(worker, typeof latest === 'object' ? latest : started.state, outcome);
  if (ended?.isOurs) worker.runner.onEnded(manifest, ended.ending, started.startedAt);
  // A job that completed in its first and only run has left nothing but its result.
  const isClean = ended?.isOurs && isCompleted && bullJob.attemptsStarted === 1;
  if (!isClean) await worker.store.cleanUp(manifest);
  return 'done';
}

/** Runs work with a signal that aborts on shutdown, on timeout, and when the job is over. Throws the abort's reason. */
async function abortable<Result>(
  { cache, shutdown }: WorkerContext,
  { startedAt, state: { manifest } }: Started,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const { timeoutMs } = manifest.options;
  const controller = new AbortController();
  const { signal } = controller;
  const onShutdown = (): void => controller.abort(new Shutdown('The processor is stopping'));
  const onTimeout = (): void => {
    const message = `The job ran for more than its timeoutMs of ${timeoutMs}. Allow it longer.`;
    controller.abort(new JobError('TIMEOUT', message));
  };
  const poll = async (): Promise<void> => {
    if (await cache.isOver(manifest).catch(() => false)) controller.abort(new JobOver('The job has ended'));
  };

  const leftMs = timeoutMs === undefined ? undefined : startedAt + timeoutMs - Date.now();
  const deadline = leftMs === undefined ? undefined : setTimeout(onTimeout, Math.max(leftMs, 0));
  const polls = setInterval(poll, POLL_MS);
  shutdown.addEventListener('abort', onShutdown);
  if (shutdown.aborted) onShutdown();
  if (leftMs !== undefined && leftMs <= 0) onTimeout();
  try {
    signal.throwIfAborted();
    return await work(signal);
  } catch (error) {
    throw signal.aborted ? signal.reason : error;
  } finally {
    clearTimeout(deadline);
    clearInterval(polls);
    shutdown.removeEventListener('abort', onShutdown);
  }
}

/** The job's failure, if the error is one that no retry could cure. */
async function failureOf({ store }: WorkerContext, state: JobState, error: unknown): Promise<Outcome | undefined> {
  const { manifest } = state;
  if (error instanceof JobError) {
    const choices = error.choices.length > 0 ? error.choices : undefined;
    return { status: 'failed', errorCode: error.code, error: error.message, choices, ...error.place };
  }
  if (!isStoreDamaged(error)) return undefined;
  const { tenant, id, sourceJobId } = manifest;
  if (!sourceJobId || (await store.has({ tenant, id: sourceJobId }, 'manifest')))
    return damagedOutcome(id, error as Error);
  const message = `Job ${manifest.sourceJobId} was deleted before this report had read its upload. Upload the file again.`;
  return { status: 'failed', errorCode: 'SOURCE_DELETED', error: message };
}

function outOfTries(tries: number, { manifest }: JobState): Outcome {
  const error =
    `The processor crashed each of the ${tries} times that it ran this job, perhaps for want of memory. ` +
    `The operator can find the cause in its log, under job ${manifest.id}.`;
  return { status: 'failed', errorCode: 'INTERNAL', error };
}
