import { StoreRefusedError, StoreUnavailableError } from '../errors.ts';

interface SdkError extends Error {
  code?: string;
  $metadata?: { httpStatusCode?: number; clockSkewCorrected?: boolean };
}

/** Errors with a 4xx status that pass by themselves: a slow body, a drifting clock, credentials due for renewal. */
const TRANSIENT_NAMES = ['RequestTimeout', 'RequestTimeTooSkewed', 'ExpiredToken', 'IncompleteBody'];

const CHECK_CREDENTIALS = 'Check AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or the role';
const CHECK_REGION = "Set AWS_REGION to the bucket's region";
const FIXES: Record<string, string> = {
  AccessDenied:
    'Check the credentials, and allow them what deploy/s3/policy.json lists, and the KMS key if there is one',
  AuthorizationHeaderMalformed: CHECK_REGION,
  InvalidAccessKeyId: CHECK_CREDENTIALS,
  NoSuchBucket: 'Create the bucket, or correct S3_BUCKET',
  PermanentRedirect: CHECK_REGION,
  QuotaExceeded: "Raise the bucket's quota, or delete jobs",
  SignatureDoesNotMatch: CHECK_CREDENTIALS,
};

export const statusOf = (error: unknown): number | undefined => (error as SdkError).$metadata?.httpStatusCode;

/** A missing bucket is a 404 as well, but must never pass for a missing object. */
export const isMissing = (error: unknown): boolean =>
  statusOf(error) === 404 && (error as SdkError).name !== 'NoSuchBucket';

export const isThrottled = (error: unknown): boolean =>
  statusOf(error) === 429 || statusOf(error) === 503 || /SlowDown|Throttl/.test((error as SdkError).name);

/** Whether the same request may well succeed soon: after a dropped connection, a busy server or a lost race. */
export function isTransient(error: unknown): boolean {
  const { name, $metadata } = error as SdkError;
  if (name === 'CredentialsProviderError') return false;
  const status = statusOf(error);
  // S3 can report a failure in the body of a 200.
  if (status === undefined || status < 300 || (status >= 500 && status !== 501) || isThrottled(error)) return true;
  return status === 408 || status === 409 || TRANSIENT_NAMES.includes(name) || $metadata?.clockSkewCorrected === true;
}

/** Tells a refusal, which only an operator can mend, from an outage, which is worth waiting out. */
export function storeError(error: unknown): StoreUnavailableError | StoreRefusedError {
  if (error instanceof StoreUnavailableError) return error;
  const { name, code, message } = error as SdkError;
  const status = statusOf(error);
  if (!status || status < 300) return new StoreUnavailableError(message || code || name, error);
  const reason = `S3 answered ${status} ${name}`;
  // The object was replaced in the middle of a read, or the multipart upload was aborted: a new call starts afresh.
  if (isTransient(error) || status === 412 || name === 'NoSuchUpload') return new StoreUnavailableError(reason, error);
  return new StoreRefusedError(FIXES[name] ? `${reason}. ${FIXES[name]}.` : `${reason} (${message})`, error);
}

/** For `catch`: a missing object or upload gives `undefined`. */
export function missing(error: unknown): undefined {
  if (!isMissing(error)) throw error;
}
