import type { Ledger } from '../ledger.ts';
import type { JobRef, JobState } from '../records.ts';
import { isJobId } from '../stored/job-id.ts';
import { readDelivery, readStored } from '../stored/read-record.ts';
import { admit } from './admit.ts';

/** Redis if it knows the job, else the store. An unfinished job that Redis has lost is queued again on the spot. */
export async function find(ledger: Ledger, job: JobRef): Promise<JobState | undefined> {
  if (!isJobId(job.id)) return undefined;
  const live = await ledger.live.read(job);
  if (live) return live === 'deleted' ? undefined : live;
  const stored = await readStored(ledger.store, job);
  if (stored && !stored.ending && ledger.recovery) await admit(ledger, stored);
  return stored;
}

export async function findWithDelivery(ledger: Ledger, job: JobRef): Promise<JobState | undefined> {
  const state = await find(ledger, job);
  if (!state?.ending || !state.manifest.options.callbackUrl) return state;
  return { ...state, delivery: await readDelivery(ledger.store, job) };
}
