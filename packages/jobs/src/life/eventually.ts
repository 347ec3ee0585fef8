import { setTimeout as sleep } from 'node:timers/promises';
import type { Ledger } from '../ledger.ts';
import { isOutage } from '../work/faults.ts';

const RETRY_MS = 500;

/**
 * A job whose manifest is stored is accepted even if Redis has just gone: refusing it would make the client send a
 * second one. So queueing it is tried once now, and then behind the reply. Should this process die before Redis is
 * back, the first read of the job or the next sweep queues it.
 */
export async function eventually(ledger: Ledger, queue: () => Promise<unknown>): Promise<void> {
  async function mustWait(): Promise<boolean> {
    try {
      await queue();
    } catch (err) {
      if (isOutage(err)) return true;
      ledger.log.error({ err }, 'A new job could not be queued. The next sweep tries again.');
    }
    return false;
  }
  const persist = async (): Promise<void> => {
    do await sleep(RETRY_MS, undefined, { ref: false });
    while (ledger.connection.redis.status !== 'end' && (await mustWait()));
  };
  if ((await mustWait()) && ledger.recovery) void persist();
}
