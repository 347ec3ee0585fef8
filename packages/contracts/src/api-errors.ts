/** Every way in which a request is refused, with its HTTP status. A 429 or 503 carries `Retry-After`. */
export const API_ERRORS = {
  INVALID_REQUEST: { status: 400, meaning: 'A parameter, header or body is malformed' },
  INVALID_OPTION: { status: 400, meaning: 'An option is unknown or has an invalid value' },
  FILE_MISSING: { status: 400, meaning: 'The form has no file' },
  EMPTY_UPLOAD: { status: 400, meaning: 'The file has no bytes' },
  UPLOAD_INCOMPLETE: { status: 400, meaning: 'The body ended early' },
  CORRUPT_FILE: { status: 400, meaning: 'The body is not what its Content-Encoding says, or is cut short' },
  URL_NOT_ALLOWED: { status: 400, meaning: 'The service may not connect to the address in url or callbackUrl' },
  UNAUTHORIZED: { status: 401, meaning: 'The API key or token is missing, wrong or expired' },
  FORBIDDEN: { status: 403, meaning: 'The request needs an API key, and was made with a token' },
  ORIGIN_NOT_ALLOWED: { status: 403, meaning: 'The request comes from a web page that is not in CORS_ORIGINS' },
  LINK_INVALID: { status: 403, meaning: 'The signed URL was changed or has expired' },
  JOB_NOT_FOUND: { status: 404, meaning: "The job is unknown, deleted or another tenant's" },
  PART_NOT_FOUND: { status: 404, meaning: 'The job has no such part, such as a trend without period' },
  UPLOAD_NOT_FOUND: { status: 404, meaning: "The resumable upload is unknown, expired or another tenant's" },
  NOT_FOUND: { status: 404, meaning: 'There is no such route' },
  UPLOAD_IDLE: { status: 408, meaning: 'No byte of the body came for too long' },
  JOB_NOT_COMPLETED: { status: 409, meaning: 'The job is still running, failed or was cancelled, so has no result' },
  JOB_ENDED: { status: 409, meaning: 'The job ended before it could be cancelled' },
  SOURCE_UNAVAILABLE: { status: 409, meaning: 'The source job has no stored upload to report on' },
  IDEMPOTENCY_CONFLICT: { status: 409, meaning: 'The Idempotency-Key was used with another file or other options' },
  OFFSET_CONFLICT: { status: 409, meaning: 'Upload-Offset is not where the resumable upload stands' },
  TUS_VERSION: { status: 412, meaning: 'A resumable upload needs the header Tus-Resumable: 1.0.0' },
  UPLOAD_TOO_LARGE: { status: 413, meaning: 'The body is over the size limit' },
  UNSUPPORTED_MEDIA_TYPE: { status: 415, meaning: 'The Content-Type or Content-Encoding is not one the route takes' },
  RATE_LIMITED: { status: 429, meaning: 'The tenant is creating jobs faster than its limit' },
  QUOTA_EXCEEDED: {
    status: 429,
    orStatus: 413,
    meaning: 'The tenant is at its quota of unfinished jobs, or, with 413, of stored bytes',
  },
  INTERNAL: { status: 500, meaning: "A fault of the service. Its log has the cause, under the reply's requestId" },
  STORE_DAMAGED: { status: 500, meaning: 'A stored object of the job is missing, cut or altered' },
  BUSY: { status: 503, meaning: 'Every upload slot is taken' },
  QUEUE_FULL: { status: 503, meaning: 'Too many jobs are waiting' },
  UNAVAILABLE: { status: 503, meaning: 'Redis or the object store does not answer, or the service is stopping' },
} as const;
export type ApiErrorCode = keyof typeof API_ERRORS;

/** A refusal. Its message says what is wrong and what to do, and is sent to the caller. */
export class ApiError extends Error {
  override readonly name = 'ApiError';
  readonly code: ApiErrorCode;
  readonly status: number;
  readonly retryAfterSeconds: number | undefined;

  constructor(
    code: ApiErrorCode,
    message: string,
    details: { status?: 413; retryAfterSeconds?: number; cause?: unknown } = {},
  ) {
    super(message, { cause: details.cause });
    this.code = code;
    this.status = details.status ?? API_ERRORS[code].status;
    this.retryAfterSeconds = details.retryAfterSeconds;
  }
}
