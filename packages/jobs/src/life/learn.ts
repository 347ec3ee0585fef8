import type { Ledger } from '../ledger.ts';
import type { JobRef, JobState } from '../records.ts';
import type { Verdict } from '../redis/live-scripts.ts';
import type { Moment } from '../redis/memory.ts';
import { folderOf, keyOf } from '../stored/layout.ts';
import { readStored } from '../stored/read-record.ts';

/** Puts an unfinished job in Redis and in its queue. A task for a job that is over does nothing. */
export async function admit({ live, queues }: Ledger, state: JobState, readAfter: Moment): Promise<Verdict> {
  const [verdict] = await Promise.all([live.admit(state, readAfter), queues.addJob(state)]);
  return verdict;
}

async function tell(ledger: Ledger, state: JobState, readAfter: Moment): Promise<Verdict> {
  const { store, live, queues } = ledger;
  const { manifest, ending } = state;
  if (!ending) return admit(ledger, state, readAfter);
  const owesWebhook = manifest.options.callbackUrl && (await store.stat(keyOf(manifest, 'webhookDue')));
  if (owesWebhook) await queues.addWebhook(manifest);
  return live.finish(state, ending, readAfter);
}

/** Tells Redis what the store has of a job, and queues what is owed. False if there is no such job. */
export async function learn(ledger: Ledger, job: JobRef): Promise<boolean> {
  for (;;) {
    const { moment } = ledger.live;
    const stored = await readStored(ledger.store, job);
    const verdict = stored && (await tell(ledger, stored, moment));
    if (verdict !== 'stale') return verdict === 'known';
  }
}

/** As `learn`, for a job that is known to have existed. If it no longer does, what is left of it is removed. */
export async function reconcile(ledger: Ledger, job: JobRef): Promise<boolean> {
  if (await learn(ledger, job)) return true;
  await ledger.live.forget(job);
  await ledger.store.deletePrefix(folderOf(job));
  return false;
}
