import type { Ledger } from '../ledger.ts';
import { type Ending, FORMAT, type JobRef, type JobState, type Outcome } from '../records.ts';
import { keyOf } from '../stored/layout.ts';
import { readRecord } from '../stored/read-record.ts';
import { find } from './find.ts';
import { reconcile } from './learn.ts';

/** Tells Redis, and so every watcher and worker, of an ending that is in the store. False if the job was deleted. */
export async function announce(ledger: Ledger, state: JobState, ending: Ending): Promise<boolean> {
  const { manifest } = state;
  // Before the job is over in Redis, so that a crash between the two is retried.
  if (manifest.options.callbackUrl) await ledger.queues.addWebhook(manifest);
  return (await ledger.live.finish(state, ending)) === 'known' || reconcile(ledger, manifest);
}

/**
 * Ends a job. The ending is written only if there is none, so of a cancel, a timeout and any number of late workers
 * exactly one decides, and the others pass on what it decided. Gives `undefined` if the job was deleted.
 */
export async function conclude(
  ledger: Ledger,
  state: JobState,
  outcome: Outcome,
): Promise<{ ending: Ending; isOurs: boolean } | undefined> {
  const key = keyOf(state.manifest, 'ending');
  const progress = outcome.status === 'completed' ? 100 : state.progress;
  const ours: Ending = { format: FORMAT, endedAt: Date.now(), progress, ...outcome };
  const isOurs = await ledger.store.create(key, JSON.stringify(ours));
  const ending = isOurs ? ours : await readRecord<Ending>(ledger.store, key);
  return ending && (await announce(ledger, state, ending)) ? { ending, isOurs } : undefined;
}

export const endedState = (state: JobState, ending: Ending): JobState => ({
  ...state,
  ending,
  status: ending.status,
  progress: Math.max(state.progress, ending.progress),
});

export async function cancel(ledger: Ledger, job: JobRef): Promise<JobState | undefined> {
  const state = await find(ledger, job);
  if (!state || state.ending) return state;
  const concluded = await conclude(ledger, state, { status: 'cancelled' });
  if (state.status === 'pending') await ledger.queues.withdraw(state);
  return concluded && endedState(state, concluded.ending);
}
