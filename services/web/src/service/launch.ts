import type { Job, JobOptions } from '@tallyline/client';
import { hashKey, type UseMutationResult, useIsMutating, useMutation } from '@tanstack/react-query';
import { goTo, jobAddress, openJobId } from '../route.ts';
import { fileIdOf } from '../view/view.ts';
import { cache } from './cache.ts';
import { service } from './connection.ts';
import { jobQuery, knownJobs, refreshHistory, whenEnded } from './jobs.ts';
import { makeTrendOptional } from './optional-trend.ts';
import { overviewQuery } from './overview.ts';

/** Up to here a total for each department on each day is cheap, and lets the trend be shown by any period. */
const DAILY_UP_TO_BYTES = 10_000_000;
/** For this long the old view stays up, so that a quick change does not flash a progress bar. */
const PATIENCE_MS = 2500;
const RERUN_KEY = ['rerun'];

/** What the page asks of every new job: a result without questions, a trend, and downloads that suit Excel. */
export function startingOptions(bytes = Number.POSITIVE_INFINITY): JobOptions {
  return { guess: true, normalize: 'fold', period: bytes <= DAILY_UP_TO_BYTES ? 'day' : 'month', bom: true };
}

/** Starts a job with `startingOptions`, and opens it. */
export function useLaunch<Input>(start: (input: Input) => Promise<string>): UseMutationResult<string, Error, Input> {
  return useMutation({
    mutationFn: start,
    onSuccess(id) {
      makeTrendOptional(id);
      refreshHistory();
      goTo(jobAddress(id));
    },
  });
}

interface Rerun {
  options: JobOptions;
  kind?: Job['kind'];
}

let lastRerun = 0;

/** Opens another view of a job's stored upload, with just these options. One that was made before is not run again. */
export function useRerun(job: Job): UseMutationResult<void, Error, Rerun> {
  return useMutation({
    mutationKey: RERUN_KEY,
    async mutationFn({ options, kind = job.kind }: Rerun) {
      const turn = ++lastRerun;
      const asked = hashKey([fileIdOf(job), kind, options]);
      const known = knownJobs().find(
        (other) => other.status === 'completed' && hashKey([fileIdOf(other), other.kind, other.options]) === asked,
      );
      const id = known?.id ?? (await start(job, kind, options));
      // The reader may have moved on, or have asked for something else since.
      if (turn === lastRerun && openJobId() === job.id) goTo(jobAddress(id));
    },
  });
}

async function start(job: Job, kind: Job['kind'], options: JobOptions): Promise<string> {
  const id = await service().report(job.id, kind, { options: { ...options, title: job.title }, inherit: false });
  if (options.period === job.options.period) makeTrendOptional(id);
  const ready = whenEnded(id).then(async (ended) => {
    if (ended?.status === 'completed' && kind === 'totals') await cache.prefetchQuery(overviewQuery(ended, 0));
  });
  await Promise.race([ready, new Promise((resolve) => setTimeout(resolve, PATIENCE_MS))]);
  // With the job at hand, the heading stays on the page and keeps the focus.
  await cache.prefetchQuery(jobQuery(id));
  refreshHistory();
  return id;
}

export const useIsRerunning = (): boolean => useIsMutating({ mutationKey: RERUN_KEY }) > 0;
