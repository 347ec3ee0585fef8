import { checkFormat, type JobRef, type JobState, LaterReleaseError } from '../records.ts';
import type { JobEvent, Subscriptions } from '../redis/subscriptions.ts';
import { isJobId } from '../store/keys.ts';
import type { Context } from './context.ts';
import { find, findWithDelivery, withEnding } from './transitions.ts';

/** A watched job is also read this often, in case an event was lost. The read requeues a job that Redis has lost. */
const REREAD_MS = 3000;

/** The state after an event, or `undefined` if the job has been deleted. */
async function apply(context: Context, state: JobState, event: JobEvent): Promise<JobState | undefined> {
  if (event === 'reread') {
    return find(context, state.manifest).catch((error) => {
      if (error instanceof LaterReleaseError) throw error;
      return state;
    });
  }
  if ('deleted' in event) return undefined;
  if ('ending' in event) return withEnding(state, checkFormat(event.ending));
  return { ...state, ...event, status: 'processing' };
}

export async function* watch(
  context: Context,
  subscriptions: Subscriptions,
  job: JobRef,
  signal: AbortSignal,
): AsyncGenerator<JobState, void> {
  if (!isJobId(job.id)) return;
  const events: JobEvent[] = [];
  let wake = (): void => {};
  const onEvent = (event: JobEvent): void => {
    if (event !== 'reread' || events.at(-1) !== event) events.push(event);
    wake();
  };
  const onAbort = (): void => wake();

  // Subscribe before the first read, or an ending between the two would be missed.
  const unsubscribe = await subscriptions.subscribe(job, onEvent);
  const rereads = setInterval(onEvent, REREAD_MS, 'reread');
  signal.addEventListener('abort', onAbort);
  try {
    let state = await findWithDelivery(context, job);
    if (!state) return;
    yield state;
    while (!state.ending && !signal.aborted) {
      const event = events.shift();
      if (!event) {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
        continue;
      }
      const next = await apply(context, state, event);
      if (!next) return;
      // A job that is run again from the start must not be shown going backwards.
      const hasStarted = state.status === 'pending' && next.status !== 'pending';
      if (!next.ending && !hasStarted && next.progress <= state.progress) continue;
      state = { ...next, progress: Math.max(state.progress, next.progress) };
      yield state;
    }
  } finally {
    clearInterval(rereads);
    signal.removeEventListener('abort', onAbort);
    unsubscribe();
  }
}
