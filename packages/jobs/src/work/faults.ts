import { JobError } from '@tallyline/contracts';
import { isObjectNotFound, isStoreUnavailable, type ObjectStore } from '@tallyline/storage';
import type { JobState, Outcome } from '../records.ts';
import { isRedisUnavailable } from '../redis/connection.ts';

const LONGEST_BACKOFF_MS = 5000;

export const isOutage = (error: unknown): boolean => isStoreUnavailable(error) || isRedisUnavailable(error);

export const backoffMs = (attempt: number): number => Math.min(100 * 2 ** attempt, LONGEST_BACKOFF_MS);

/** The failure that an error means for its job, if trying again cannot help. */
export async function failureOf(
  store: ObjectStore,
  { manifest, upload }: JobState,
  error: unknown,
): Promise<Outcome | undefined> {
  if (error instanceof JobError) {
    const choices = error.choices.length > 0 ? error.choices : undefined;
    return { status: 'failed', errorCode: error.code, error: error.message, choices };
  }
  if (!isObjectNotFound(error) || !upload || (await store.stat(upload.key))) return undefined;
  if (!manifest.sourceJobId) {
    return { status: 'failed', errorCode: 'INTERNAL', error: 'The upload is missing from the store. Upload it again.' };
  }
  const message = `Job ${manifest.sourceJobId} was deleted before this report had read its upload. Upload the file again.`;
  return { status: 'failed', errorCode: 'SOURCE_DELETED', error: message };
}

export function outOfTries(tries: number, { manifest }: JobState): Outcome {
  const error =
    `The processor crashed each of the ${tries} times that it ran this job, perhaps for want of memory. ` +
    `The operator can find the cause in its log, under job ${manifest.id}.`;
  return { status: 'failed', errorCode: 'INTERNAL', error };
}
