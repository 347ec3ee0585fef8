import { checkFormat, LaterReleaseError } from '../format.ts';
import type { Ledger } from '../ledger.ts';
import type { JobRef, JobState } from '../records.ts';
import type { Channels, Listener } from '../redis/channels.ts';
import { isJobId } from '../stored/job-id.ts';
import { endedState } from './conclude.ts';
import { find, findWithDelivery } from './find.ts';

/** A quiet job is read again this often, which also queues it again if Redis has lost it. */
const REREAD_MS = 3000;

type News = Parameters<Listener>[0];

async function apply(ledger: Ledger, state: JobState, news: News): Promise<JobState | undefined> {
  if (news === 'missed') {
    return find(ledger, state.manifest).catch((error) => {
      if (error instanceof LaterReleaseError) throw error;
      return state;
    });
  }
  if ('deleted' in news) return undefined;
  return 'ending' in news ? endedState(state, checkFormat(news.ending)) : { ...state, ...news, status: 'processing' };
}

export async function* watch(
  ledger: Ledger,
  channels: Channels,
  job: JobRef,
  signal: AbortSignal,
): AsyncGenerator<JobState, void> {
  if (!isJobId(job.id)) return;
  const inbox: News[] = [];
  let wake = (): void => {};
  const hear = (news: News): void => {
    if (news !== 'missed' || inbox.at(-1) !== news) inbox.push(news);
    wake();
  };
  const onAbort = (): void => wake();

  // Subscribed before the first read, or an ending between the two would be missed.
  const stopListening = await channels.listen(job, hear);
  const rereads = setInterval(hear, REREAD_MS, 'missed');
  signal.addEventListener('abort', onAbort);
  try {
    let state = await findWithDelivery(ledger, job);
    if (!state) return;
    yield state;
    while (!state.ending && !signal.aborted) {
      const news = inbox.shift();
      if (!news) {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
        continue;
      }
      const next = await apply(ledger, state, news);
      if (!next) return;
      // A job that is run again from the start is not shown going backwards.
      const hasBegun = state.status === 'pending' && next.status !== 'pending';
      if (!next.ending && !hasBegun && next.progress <= state.progress) continue;
      state = { ...next, progress: Math.max(state.progress, next.progress) };
      yield state;
    }
  } finally {
    clearInterval(rereads);
    signal.removeEventListener('abort', onAbort);
    stopListening();
  }
}
