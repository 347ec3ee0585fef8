import { type Accepted, ApiError } from '@tallyline/contracts';
import type { Draft, NewJob } from '@tallyline/jobs';
import { baseUrl } from '@tallyline/runtime';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { IngestOptions, IngestSettings } from '../context.ts';

export interface Submission extends Pick<NewJob, 'input' | 'options' | 'fileName'> {
  /** The job id and store key under which the upload was stored, if there is an upload. */
  draft?: Draft;
  /** Tells a retry from another file under the same Idempotency-Key. */
  digest?: string;
}

/** A token's keys are its own: no header can hold the line break that is put between the two. */
export function idempotencyKey({ headers, token }: FastifyRequest): string | undefined {
  const key = headers['idempotency-key'];
  if (key === undefined) return undefined;
  if (typeof key === 'string' && /^[ -~]{1,255}$/.test(key)) return token ? `${token.id}\n${key}` : key;
  throw new ApiError('INVALID_REQUEST', 'Idempotency-Key must be 1 to 255 ASCII characters, such as a UUID.');
}

type Provenance = Pick<NewJob, 'requestId' | 'baseUrl' | 'trace' | 'tokenId'>;

/** What a job records of the request that created it. */
export const provenanceOf = (request: FastifyRequest, settings: IngestSettings): Provenance => ({
  requestId: request.id,
  baseUrl: baseUrl(request, settings),
  trace: request.trace,
  tokenId: request.token?.id,
});

/** Creates the job, and only then makes the reply a 202. */
export async function accept(
  { jobs, settings }: IngestOptions,
  reply: FastifyReply,
  { draft, digest, ...job }: Submission,
): Promise<Accepted> {
  const { request } = reply;
  const key = idempotencyKey(request);
  const { id, replayed } = await jobs.create(draft ?? jobs.draft(request.tenant), {
    ...job,
    ...provenanceOf(request, settings),
    idempotency: key === undefined ? undefined : { key, digest },
  });
  request.jobId = id;
  reply.code(202).header('location', `${settings.publicUrl ?? ''}/api/status/${id}`);
  if (replayed) reply.header('idempotent-replayed', 'true');
  return { jobId: id, message: `Accepted. Follow it at /api/status/${id}` };
}
