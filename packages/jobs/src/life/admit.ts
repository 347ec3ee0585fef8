import { setTimeout as sleep } from 'node:timers/promises';
import type { Ledger } from '../ledger.ts';
import type { JobState } from '../records.ts';

const RETRY_MS = 500;

/** Puts an unfinished job in Redis and in its queue. It is safe to repeat, whatever has become of the job since. */
export async function admit({ live, queues }: Ledger, state: JobState): Promise<void> {
  await Promise.all([live.admit(state), queues.addJob(state)]);
}

/**
 * A job whose manifest is stored is accepted even if Redis has just gone: refusing it would make the client send a
 * second one. Should this process die before Redis is back, the first read of the job or the next sweep queues it.
 */
export async function admitEventually(ledger: Ledger, state: JobState): Promise<void> {
  const attempt = (): Promise<boolean> =>
    admit(ledger, state).then(
      () => true,
      () => false,
    );
  const persist = async (): Promise<void> => {
    do await sleep(RETRY_MS, undefined, { ref: false });
    while (ledger.connection.redis.status !== 'end' && !(await attempt()));
  };
  if (!(await attempt()) && ledger.recovery) void persist();
}
