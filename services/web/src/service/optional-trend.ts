import type { Job } from '@tallyline/client';
import { QueryObserver } from '@tanstack/react-query';
import { jobAddress, openJobId } from '../route.ts';
import { createStore, useStore } from '../store.ts';
import { cache } from './cache.ts';
import { service } from './connection.ts';
import { isRunning, jobQuery, refreshHistory } from './jobs.ts';

const minded = createStore<readonly string[]>([]);

function trendMayBeAtFault({ errorCode, error = '', options: { period, from, to } }: Job): boolean {
  if (!period) return false;
  // A range of dates needs their order as much as a trend does.
  return errorCode === 'DATE_AMBIGUOUS' ? !from && !to : errorCode === 'LIMIT_EXCEEDED' && error.includes('period');
}

async function rerunWithoutTrend({ id, title, options }: Job): Promise<void> {
  const next = await service().report(id, 'totals', { options: { ...options, title, period: undefined } });
  refreshHistory();
  if (openJobId() === id) location.replace(jobAddress(next));
}

/** A trend that the page asked for by itself must not cost the reader the totals: if it fails a job, it is dropped. */
export function makeTrendOptional(id: string): void {
  minded.set([...minded.get(), id]);
  const observer = new QueryObserver(cache, { ...jobQuery(id), staleTime: 0 });
  observer.subscribe(async ({ data: job }) => {
    if (job === undefined || (job && isRunning(job))) return;
    observer.destroy();
    // If this fails too, the job's own page says what is wrong and offers the same remedy.
    if (job && trendMayBeAtFault(job)) await rerunWithoutTrend(job).catch(() => {});
    minded.set(minded.get().filter((other) => other !== id));
  });
}

/** Whether the job is about to be run again, so that its failure is not worth showing. */
export function useIsBeingRerun(job: Job): boolean {
  return useStore(minded).includes(job.id) && trendMayBeAtFault(job);
}
