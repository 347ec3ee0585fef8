import type { Job } from '@tallyline/client';
import { useEffect } from 'react';
import { jobAddress, openJobId } from '../route.ts';
import { createStore, useStore } from '../store.ts';
import { without } from '../view/view.ts';
import { service } from './connection.ts';
import { refreshHistory, whenEnded } from './jobs.ts';

const minded = createStore<readonly string[]>([]);
/** For each job that its trend failed, the job that took its place. */
const successors = createStore<Readonly<Record<string, string>>>({});

function trendMayBeAtFault({ errorCode, line, options: { period, from, to } }: Job): boolean {
  if (!period) return false;
  // A range of dates needs their order as much as a trend does.
  if (errorCode === 'DATE_AMBIGUOUS') return !from && !to;
  // A limit that one line breaks has nothing to do with the number of groups.
  return errorCode === 'LIMIT_EXCEEDED' && line === undefined;
}

async function rerunWithoutTrend({ id, title, options }: Job): Promise<void> {
  const next = await service().report(id, 'totals', {
    options: { ...without(options, 'period'), title },
    inherit: false,
  });
  successors.set({ ...successors.get(), [id]: next });
  refreshHistory();
}

/** A trend that the page asked for by itself must not cost the reader the totals: if it fails a job, it is dropped. */
export function makeTrendOptional(id: string): void {
  minded.set([...minded.get(), id]);
  void whenEnded(id).then(async (job) => {
    // If this fails too, the job's own page says what is wrong and offers the same remedy.
    if (job && trendMayBeAtFault(job)) await rerunWithoutTrend(job).catch(() => {});
    minded.set(minded.get().filter((other) => other !== id));
  });
}

/** The job that stands for this one. */
export const useSuccessor = (id: string): string => useStore(successors)[id] ?? id;

/** Whether the job is being run again, so that its failure is not worth showing. It opens the new job when it can. */
export function useIsBeingRerun(job: Job): boolean {
  const isMinded = useStore(minded).includes(job.id);
  const next = useSuccessor(job.id);
  useEffect(() => {
    if (next !== job.id && openJobId() === job.id) location.replace(jobAddress(next));
  }, [next, job.id]);
  return next !== job.id || (isMinded && trendMayBeAtFault(job));
}
