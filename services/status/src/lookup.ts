import { ApiError } from '@tallyline/contracts';
import type { JobRef, JobState, Jobs } from '@tallyline/jobs';

interface JobRequest {
  tenant: string;
  params: { id: string };
}

/** A job is only ever looked up through the caller's tenant. */
export const jobOf = ({ tenant, params }: JobRequest): JobRef => ({ tenant, id: params.id });

export function noSuchJob(): never {
  throw new ApiError('JOB_NOT_FOUND', 'There is no such job. It may have been deleted; GET /api/jobs lists yours.');
}

export const findJob = async (jobs: Jobs, request: JobRequest): Promise<JobState> =>
  (await jobs.get(jobOf(request))) ?? noSuchJob();

export async function findCompletedJob(jobs: Jobs, request: JobRequest): Promise<JobState> {
  const state = await findJob(jobs, request);
  if (state.status === 'completed') return state;
  if (state.ending?.status === 'failed' && state.ending.isStandIn)
    throw new ApiError('STORE_DAMAGED', state.ending.error);
  const advice = state.ending ? 'so it has no result' : 'so it has no result yet';
  throw new ApiError('JOB_NOT_COMPLETED', `The job's status is ${state.status}, ${advice}. See /api/status/:id.`);
}
