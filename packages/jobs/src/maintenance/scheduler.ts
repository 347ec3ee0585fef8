import { setTimeout as sleep } from 'node:timers/promises';
import { type Context, isOutage } from '../lifecycle/context.ts';
import { find } from '../lifecycle/transitions.ts';
import type { JobRef, JobState } from '../records.ts';
import { type Chore, runUnderLease } from '../redis/lease.ts';
import { ALL_FORMATS, Queues } from '../redis/queues.ts';
import { serverId } from '../redis/server.ts';
import type { WorkerSettings } from '../settings.ts';
import { requeueLost, restore, skipIfUnreadable, takeOver } from './recovery.ts';
import { type SweepResult, sweep } from './sweep.ts';

const CHECK_EVERY_MS = 1000;

/** Every processor looks for chores that are due, and whichever gets a chore's lease runs it. Ends with the signal. */
export async function runMaintenance(
  context: Context,
  settings: WorkerSettings,
  afterSweep: (find: (job: JobRef) => Promise<JobState | undefined>) => Promise<void>,
  signal: AbortSignal,
): Promise<void> {
  const { connection, log, recovery } = context;
  const { lockMs, sweepIntervalMs } = settings;

  async function schedule<Result>(checkEveryMs: number, chore: Chore<Result>): Promise<void> {
    while (!signal.aborted) {
      await runUnderLease(connection, chore, lockMs).catch((err) => {
        if (!signal.aborted) log[isOutage(err) ? 'debug' : 'error']({ chore: chore.name, err }, 'Chore postponed');
      });
      await sleep(Math.min(checkEveryMs, CHECK_EVERY_MS), undefined, { signal }).catch(() => {});
    }
  }

  // Its result is the id of the Redis process that it restored, which is missing after a flush and wrong after a restart.
  const restoring: Chore<string> = {
    name: 'restore',
    isDue: async (restored) => restored !== (await serverId(connection)),
    async run() {
      const [beganAt, server] = [Date.now(), await serverId(connection)];
      await restore(context, signal);
      log.info({ ms: Date.now() - beganAt }, 'Redis is up to date with the store');
      return server;
    },
  };
  const requeueing: Chore<number> = {
    name: 'requeue',
    isDue: (lastAt = 0) => Date.now() - lastAt >= lockMs,
    run: () => requeueLost(context, signal).then(Date.now),
  };
  const sweeping: Chore<SweepResult> = {
    name: 'sweep',
    isDue: (last) => Date.now() - (last?.beganAt ?? 0) >= sweepIntervalMs,
    async run(last) {
      const result = await sweep(context, settings, last, signal);
      await skipIfUnreadable(context, 'resumable', () => afterSweep((job) => find(context, job)));
      return result;
    },
  };
  const takingOver = (format: number): Chore<void> => {
    const old = new Queues(connection, format);
    return { name: `take-over-${format}`, isDue: () => old.hasAnyTasks(), run: () => takeOver(context, old, signal) };
  };

  await Promise.all([
    recovery && schedule(lockMs / 3, restoring),
    recovery && schedule(lockMs, requeueing),
    schedule(sweepIntervalMs, sweeping),
    ...ALL_FORMATS.slice(0, -1).map((format) => schedule(CHECK_EVERY_MS, takingOver(format))),
  ]);
}
