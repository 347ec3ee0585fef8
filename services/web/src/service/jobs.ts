import type { Job } from '@tallyline/client';
import { QueryObserver, type QueryObserverOptions, type UseQueryResult, useQuery } from '@tanstack/react-query';
import { fileIdOf } from '../view/view.ts';
import { askForKeyIfRefused, cache } from './cache.ts';
import { service } from './connection.ts';
import { hasCode } from './errors.ts';

const PAUSE_MS = 3000;

export const HISTORY_KEY = ['history'];
const jobKey = (id: string): string[] => ['job', id];
const followed = new Map<string, AbortController>();

export const isRunning = (job: Job): boolean => job.status === 'pending' || job.status === 'processing';

export function refreshHistory(): void {
  void cache.invalidateQueries({ queryKey: HISTORY_KEY });
}

/** Every view reads a job from one cache entry, which is kept live for as long as the job runs. */
export function remember(job: Job): Job {
  const known = cache.getQueryData<Job | null>(jobKey(job.id));
  // A list and a stream race each other, and a job never goes back.
  if (known && isRunning(job) && (!isRunning(known) || known.progress > job.progress)) return known;
  cache.setQueryData(jobKey(job.id), job);
  if (isRunning(job) && !followed.has(job.id)) void follow(job.id);
  return job;
}

function forget(id: string): void {
  cache.setQueryData(jobKey(id), null);
  refreshHistory();
}

async function follow(id: string): Promise<void> {
  const control = new AbortController();
  followed.set(id, control);
  while (!control.signal.aborted) {
    try {
      for await (const job of service().watch(id, { signal: control.signal })) remember(job);
      break;
    } catch (error) {
      askForKeyIfRefused(error);
      if (hasCode(error, 'JOB_NOT_FOUND')) forget(id);
      if (hasCode(error, 'JOB_NOT_FOUND') || hasCode(error, 'UNAUTHORIZED')) break;
      // The client gives up after a minute; an open page outlasts any outage.
      await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    }
  }
  if (followed.get(id) === control) followed.delete(id);
}

/** The job as it is now, or null if there is none. */
export function jobQuery(id: string): QueryObserverOptions<Job | null> {
  return {
    queryKey: jobKey(id),
    gcTime: Number.POSITIVE_INFINITY,
    queryFn: () =>
      service()
        .job(id)
        .then(remember, (error: unknown) => (hasCode(error, 'JOB_NOT_FOUND') ? null : Promise.reject(error))),
  };
}

export const useJob = (id: string): UseQueryResult<Job | null> => useQuery(jobQuery(id));

export const knownJobs = (): Job[] =>
  cache.getQueriesData<Job | null>({ queryKey: ['job'] }).flatMap(([, job]) => job ?? []);

/** Resolves to the job once it has ended, or to null if there is none. */
export function whenEnded(id: string): Promise<Job | null> {
  const observer = new QueryObserver(cache, { ...jobQuery(id), staleTime: 0 });
  return new Promise((resolve) => {
    observer.subscribe(({ data: job }) => {
      if (job === undefined || (job && isRunning(job))) return;
      observer.destroy();
      resolve(job);
    });
  });
}

export async function cancelJob(id: string): Promise<void> {
  try {
    remember(await service().cancel(id));
  } catch (error) {
    // It ended first, and its result is about to appear.
    if (!hasCode(error, 'JOB_ENDED')) throw error;
  }
}

/** Deletes an upload and all its views. They are all newer than it, so the list is read only as far back as that. */
export async function deleteFile(fileId: string): Promise<void> {
  const ids: string[] = [];
  for (let cursor: string | null | undefined; cursor !== null && !ids.includes(fileId); ) {
    const page = await service().jobs({ cursor, limit: 200 });
    ids.push(...page.jobs.filter((job) => fileIdOf(job) === fileId).map(({ id }) => id));
    cursor = page.nextCursor;
  }
  try {
    for (const id of new Set([...ids, fileId])) await deleteJob(id);
  } finally {
    refreshHistory();
  }
}

async function deleteJob(id: string): Promise<void> {
  try {
    await service().delete(id);
  } catch (error) {
    if (!hasCode(error, 'JOB_NOT_FOUND')) throw error;
  }
  followed.get(id)?.abort();
  cache.setQueryData(jobKey(id), null);
}
