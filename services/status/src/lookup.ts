import { ApiError } from '@tallyline/contracts';
import type { JobRef, JobState, Jobs } from '@tallyline/jobs';
import type { FastifyRequest } from 'fastify';

interface JobRequest {
  tenant: string;
  params: { id: string };
}

/** A job is only ever looked up through the caller's tenant. */
export const jobOf = ({ tenant, params }: JobRequest): JobRef => ({ tenant, id: params.id });

export function noSuchJob(): never {
  throw new ApiError('JOB_NOT_FOUND', 'There is no such job. It may have been deleted; GET /api/jobs lists yours.');
}

/** An API key sees all of its tenant's jobs. A token sees only those that it made. */
export const isVisible = ({ token }: FastifyRequest, state: JobState | undefined): state is JobState =>
  state !== undefined && (!token || state.manifest.tokenId === token.id);

/** A hook for every route whose `:id` is a job's, so that none can forget the rule for tokens. */
export async function hideFromOtherTokens(jobs: Jobs, request: FastifyRequest): Promise<void> {
  const { id } = request.params as { id?: string };
  if (!request.token || id === undefined) return;
  if (!isVisible(request, await jobs.get({ tenant: request.tenant, id }))) noSuchJob();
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
