import { StoreUnavailableError } from '../errors.ts';

interface SdkError extends Error {
  code?: string;
  $metadata?: { httpStatusCode?: number; clockSkewCorrected?: boolean };
}

export const statusOf = (error: unknown): number | undefined => (error as SdkError).$metadata?.httpStatusCode;

/** A missing bucket is a 404 as well, but must never pass for a missing object. */
export const isMissing = (error: unknown): boolean =>
  statusOf(error) === 404 && (error as SdkError).name !== 'NoSuchBucket';

/** Whether the same request may well succeed at once: a dropped connection, a busy server, a lost race. */
export function isPassing(error: unknown): boolean {
  const { name, $metadata } = error as SdkError;
  if (name === 'CredentialsProviderError') return false;
  const status = statusOf(error);
  if (status === undefined || status < 300 || status >= 500) return true;
  return status === 409 || status === 429 || name === 'RequestTimeout' || $metadata?.clockSkewCorrected === true;
}

export function unavailable(error: unknown): StoreUnavailableError {
  if (error instanceof StoreUnavailableError) return error;
  const { name, code, message } = error as SdkError;
  const status = statusOf(error);
  const reason = status && status >= 300 ? `S3 answered ${status} ${name}` : message || code || name;
  return new StoreUnavailableError(reason, error);
}

/** For `catch`: a missing object or upload gives `undefined`. */
export function missing(error: unknown): undefined {
  if (!isMissing(error)) throw error;
}
