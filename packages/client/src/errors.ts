import type { ApiErrorCode, Job, JobErrorCode } from '@tallyline/contracts';

/** The service's own codes; `NETWORK` without a reply; `BAD_REPLY` for a reply that is not the service's. */
export type ErrorCode = ApiErrorCode | JobErrorCode | 'CANCELLED' | 'NETWORK' | 'BAD_REPLY';

interface ErrorDetails {
  status?: number;
  requestId?: string;
  retryAfterMs?: number;
  cause?: unknown;
}

/** A request that the service refused, or that never reached it. */
export class TallylineError extends Error {
  override readonly name: string = 'TallylineError';
  readonly code: ErrorCode;
  readonly status: number | undefined;
  /** Finds the request in the service's logs. */
  readonly requestId: string | undefined;
  readonly retryAfterMs: number | undefined;

  constructor(code: ErrorCode, message: string, { status, requestId, retryAfterMs, cause }: ErrorDetails = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.code = code;
    this.status = status;
    this.requestId = requestId;
    this.retryAfterMs = retryAfterMs;
  }
}

/** A job that ended without a result. `code` is the job's `errorCode`, or `CANCELLED`. */
export class JobFailedError extends TallylineError {
  override readonly name = 'JobFailedError';
  readonly job: Job;

  constructor(job: Job) {
    const cancelled = job.status === 'cancelled';
    super(cancelled ? 'CANCELLED' : (job.errorCode ?? 'INTERNAL'), job.error ?? `The job is ${job.status}`);
    this.job = job;
  }
}

export function networkError(url: string, cause: unknown): TallylineError {
  // Node's fetch says only "fetch failed", and keeps the reason one level down.
  const root = cause instanceof Error && cause.cause instanceof Error ? cause.cause : cause;
  const reason = root instanceof Error && root.message ? `: ${root.message}` : '';
  return new TallylineError('NETWORK', `The connection to ${new URL(url).origin} failed${reason}`, { cause });
}

export const foreignReply = ({ status }: Response): TallylineError =>
  new TallylineError('BAD_REPLY', "The reply is not in Tallyline's format. Is the URL right?", { status });

export async function refusal(response: Response): Promise<TallylineError> {
  const { status } = response;
  const body: { error?: unknown; code?: unknown; requestId?: string } | null = await response.json().catch(() => null);
  const details = { status, requestId: body?.requestId, retryAfterMs: retryAfterMs(response.headers) };
  return typeof body?.error === 'string' && typeof body.code === 'string'
    ? new TallylineError(body.code as ErrorCode, body.error, details)
    : new TallylineError('BAD_REPLY', `The server answered ${status} ${response.statusText}`.trim(), details);
}

function retryAfterMs(headers: Headers): number | undefined {
  const value = headers.get('retry-after') ?? '';
  const ms = /^\d+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now();
  return Number.isNaN(ms) ? undefined : Math.max(ms, 0);
}
