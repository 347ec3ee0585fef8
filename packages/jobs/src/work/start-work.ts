import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { openLedger } from '../ledger.ts';
import { QUEUE_NAMES } from '../redis/lanes.ts';
import type { Shard } from '../redis/queues.ts';
import type { JobsConfig, WorkSettings } from '../settings.ts';
import { keepUp } from '../upkeep/keep-up.ts';
import type { Runner } from './runner.ts';
import { oneAtATime, type Shift } from './shift.ts';
import { connectPatiently, startWorker } from './worker.ts';

/** These wait on the network, not on a thread. */
const NETWORK_CONCURRENCY = { imports: 8, webhooks: 32 };
const HAND_BACK_MS = 2000;

export interface Work {
  /** Resolves if Redis answers. */
  ping(): Promise<void>;
  /** Takes no more tasks, gives the running ones `finishMs` to end, and hands the rest back to their queues. */
  stop(finishMs: number): Promise<void>;
}

/** Takes tasks from every queue, and this processor's share of restoring and sweeping. */
export async function startWork<Checkpoint, Piece extends Shard>(
  config: JobsConfig,
  settings: WorkSettings,
  runner: Runner<Checkpoint, Piece>,
): Promise<Work> {
  const ledger = await openLedger(config);
  const stopping = new AbortController();
  const leaving = new AbortController();
  setMaxListeners(0, stopping.signal);
  const shift: Shift = { ledger, settings, runner, stopping: stopping.signal, alone: oneAtATime() };
  const concurrency = { ...settings.concurrency, ...NETWORK_CONCURRENCY };
  const patient = connectPatiently(config.redisUrl).setMaxListeners(0);
  const workers = QUEUE_NAMES.map((queue) => startWorker(shift, patient, queue, concurrency[queue]));
  const upkeep = keepUp(shift, leaving.signal);

  return {
    ping: () => ledger.connection.ping(),
    async stop(finishMs) {
      leaving.abort();
      const closed = Promise.all([upkeep, ...workers.map((worker) => worker.close())]);
      // A worker never closes while Redis is down. Its tasks are then taken back when their locks run out.
      const within = (ms: number): Promise<unknown> => Promise.race([closed, sleep(ms, undefined, { ref: false })]);
      await within(finishMs);
      stopping.abort();
      await within(HAND_BACK_MS);
      await Promise.race([Promise.allSettled(workers.map((worker) => worker.getBackend().close(true))), sleep(100)]);
      patient.disconnect();
      ledger.connection.redis.disconnect();
    },
  };
}
