import type { Job, JobOptions } from '@tallyline/client';
import { type UseMutationResult, useMutation } from '@tanstack/react-query';
import { goTo, jobAddress } from '../route.ts';
import { service } from './connection.ts';
import { refreshHistory } from './jobs.ts';
import { makeTrendOptional } from './optional-trend.ts';

/** Up to here a total for each department on each day is cheap, and lets the trend be shown by any period. */
const DAILY_UP_TO_BYTES = 10_000_000;

/** What the page asks of every new job: a trend, and downloads whose accents survive Excel. */
export function startingOptions(bytes = Number.POSITIVE_INFINITY): JobOptions {
  return { period: bytes <= DAILY_UP_TO_BYTES ? 'day' : 'month', bom: true };
}

/** Starts a job with `startingOptions`, and opens it. */
export function useLaunch<Input>(start: (input: Input) => Promise<string>): UseMutationResult<string, Error, Input> {
  return useMutation({
    mutationFn: start,
    onSuccess(id) {
      makeTrendOptional(id);
      show(id);
    },
  });
}

function show(id: string): void {
  refreshHistory();
  goTo(jobAddress(id));
}

interface Rerun {
  options: JobOptions;
  kind?: Job['kind'];
}

/** Reads a job's stored upload again, as a new job, and opens that. */
export function useRerun(job: Job): UseMutationResult<string, Error, Rerun> {
  return useMutation({
    mutationFn: ({ options, kind = job.kind }: Rerun) =>
      service().report(job.id, kind, { options: { ...options, title: job.title } }),
    onSuccess: show,
  });
}
