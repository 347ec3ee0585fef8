import { setTimeout as sleep } from 'node:timers/promises';
import { find } from '../life/find.ts';
import { Duty } from '../redis/duty.ts';
import { serverFact } from '../redis/server.ts';
import { isOutage } from '../work/faults.ts';
import type { Shift } from '../work/shift.ts';
import { forJob, mend, restore } from './restore.ts';
import { type SweepNote, sweep } from './sweep.ts';
import { takeOver } from './take-over.ts';

const CHECK_EVERY_MS = 1000;

/** Every processor looks for chores that are due, and whichever takes the lease does them. Ends with the signal. */
export async function keepUp({ ledger, settings, runner }: Shift, signal: AbortSignal): Promise<void> {
  const { connection, log } = ledger;
  const { lockMs, sweepIntervalMs } = settings;

  async function repeat(name: string, everyMs: number, chore: () => Promise<void>): Promise<void> {
    while (!signal.aborted) {
      await chore().catch((error) => {
        if (!signal.aborted) log[isOutage(error) ? 'debug' : 'error']({ err: error }, `The ${name} was put off`);
      });
      await sleep(Math.min(everyMs, CHECK_EVERY_MS), undefined, { signal }).catch(() => {});
    }
  }

  // The note names the Redis process that was restored, so it is missing after a flush and wrong after a restart.
  const restoring = new Duty<string>(connection, 'restore', lockMs);
  async function restoreIfDue(): Promise<void> {
    const server = (await serverFact(connection, 'server', 'run_id')) ?? 'unnamed';
    await restoring.doIf(
      (restored) => restored !== server,
      async () => {
        const beganAt = Date.now();
        await restore(ledger, signal);
        log.info({ ms: Date.now() - beganAt }, 'Redis is up to date with the store');
        return server;
      },
    );
  }

  const mending = new Duty<number>(connection, 'mend', lockMs);
  const mendIfDue = (): Promise<void> =>
    mending.doIf(
      (mendedAt = 0) => Date.now() - mendedAt >= lockMs,
      () => mend(ledger, signal).then(Date.now),
    );

  const sweeping = new Duty<SweepNote>(connection, 'sweep', lockMs);
  const sweepIfDue = (): Promise<void> =>
    sweeping.doIf(
      (last) => Date.now() - (last?.beganAt ?? 0) >= sweepIntervalMs,
      async (last) => {
        const note = await sweep(ledger, settings, last, signal);
        await forJob(ledger, 'resumable', () => runner.sweep((job) => find(ledger, job)));
        return note;
      },
    );

  const takingOver = new Duty<number>(connection, 'take-over', lockMs);
  async function takeOverIfDue(): Promise<void> {
    if (!(await ledger.queues.hasEarlierTasks())) return;
    await takingOver.doIf(
      () => true,
      () => takeOver(ledger, signal).then(Date.now),
    );
  }

  await Promise.all([
    repeat('take-over', CHECK_EVERY_MS, takeOverIfDue),
    ledger.recovery && repeat('restore', lockMs / 3, restoreIfDue),
    ledger.recovery && repeat('mend', lockMs, mendIfDue),
    repeat('sweep', sweepIntervalMs, sweepIfDue),
  ]);
}
