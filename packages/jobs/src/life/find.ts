import type { Ledger } from '../ledger.ts';
import type { JobRef, JobState } from '../records.ts';
import { isJobId } from '../stored/job-id.ts';
import { readDelivery, readStored } from '../stored/read-record.ts';
import { learn } from './learn.ts';

/** Redis answers, after learning of the job from the store if it must. That also queues one that it had lost. */
export async function find(ledger: Ledger, job: JobRef): Promise<JobState | undefined> {
  if (!isJobId(job.id)) return undefined;
  do {
    const live = await ledger.live.read(job);
    if (live) return live === 'deleted' ? undefined : live;
    if (!ledger.recovery) return readStored(ledger.store, job);
  } while (await learn(ledger, job));
  return undefined;
}

export async function findWithDelivery(ledger: Ledger, job: JobRef): Promise<JobState | undefined> {
  const state = await find(ledger, job);
  if (!state?.ending || !state.manifest.options.callbackUrl) return state;
  return { ...state, delivery: await readDelivery(ledger.store, job) };
}
