import { LaterReleaseError } from '../format.ts';
import { checkOptions } from '../life/check-options.ts';
import { conclude } from '../life/conclude.ts';
import { reconcile } from '../life/learn.ts';
import { tidy } from '../life/tidy.ts';
import type { Outcome } from '../records.ts';
import type { Begun } from '../redis/live.ts';
import { backoffMs, failureOf, isOutage, outOfTries } from './faults.ts';
import type { Next, QueuedTask, Shift } from './shift.ts';
import { takeStep } from './steps.ts';
import { Interruption, supervise } from './supervise.ts';

/**
 * A processor that dies takes all its tasks with it. Those that have been through this many deaths run one at a time,
 * so that only the one at fault uses up its tries.
 */
const SUSPECT_AFTER = 2;

const stepOf = (queued: QueuedTask): string => queued.data.shard?.name ?? queued.queueQualifiedName;

/** `undefined` if the job has ended or been deleted. */
async function begin({ ledger }: Shift, queued: QueuedTask): Promise<Begun | undefined> {
  const { live } = ledger;
  const job = queued.data;
  // An earlier attempt may have ended the job and died before telling Redis.
  let begun = queued.attemptsStarted > 1 && !job.shard ? ('unknown' as const) : await live.begin(job, stepOf(queued));
  while (begun === 'unknown') {
    await reconcile(ledger, job);
    begun = await live.begin(job, stepOf(queued));
  }
  return begun === 'over' ? undefined : begun;
}

async function end({ ledger, runner }: Shift, queued: QueuedTask, begun: Begun, outcome: Outcome): Promise<Next> {
  const { manifest } = begun.state;
  const isCompleted = outcome.status === 'completed';
  const current = isCompleted ? undefined : await ledger.live.read(manifest);
  const concluded = await conclude(ledger, typeof current === 'object' ? current : begun.state, outcome);
  if (concluded?.isOurs) runner.ended(manifest, concluded.ending, begun.startedAt);
  const isOnlyRun = concluded?.isOurs && isCompleted && queued.attemptsStarted === 1;
  if (!isOnlyRun) await tidy(ledger, manifest);
  return 'done';
}

async function work(shift: Shift, queued: QueuedTask, begun: Begun): Promise<Next> {
  const { ledger, settings } = shift;
  const { state, tries } = begun;
  const { manifest } = state;
  checkOptions(manifest);
  if (tries > settings.maxTries) return end(shift, queued, begun, outOfTries(settings.maxTries, state));

  const fields = {
    jobId: manifest.id,
    requestId: manifest.requestId,
    step: queued.data.shard?.name ?? queued.queueName,
    tries,
  };
  ledger.log.debug(fields, 'Step begun');
  const isLight = queued.queueName === 'small' && tries === 1;
  let result: Outcome | Next;
  try {
    result = await supervise(shift, begun, isLight, (task) => takeStep(shift, queued, task, state));
  } catch (error) {
    if (isOutage(error) || error instanceof Interruption || error instanceof LaterReleaseError) throw error;
    const failure = await failureOf(ledger.store, state, error);
    if (failure) return end(shift, queued, begun, failure);
    if (await ledger.live.isOver(manifest)) throw new Interruption('jobOver');
    ledger.log.error({ ...fields, err: error }, 'Step crashed');
    return { retryInMs: backoffMs(tries) };
  }
  if (typeof result === 'object') return end(shift, queued, begun, result);
  // What this step wrote may have come after the job's folder was cleared.
  if (await ledger.live.isOver(manifest)) await tidy(ledger, manifest);
  await ledger.live.refund(manifest, stepOf(queued));
  return result;
}

async function attemptNow(shift: Shift, queued: QueuedTask): Promise<Next> {
  const { ledger } = shift;
  const job = queued.data;
  let begun: Begun | undefined;
  try {
    begun = await begin(shift, queued);
    if (begun) return await work(shift, queued, begun);
    if (queued.attemptsStarted === 1) return 'done';
  } catch (error) {
    if (!(error instanceof Interruption && error.kind === 'jobOver')) {
      if (begun) await ledger.live.refund(job, stepOf(queued)).catch(() => {});
      if (error instanceof Interruption) return 'handBack';
      const fields = { jobId: job.id, requestId: begun?.state.manifest.requestId, err: error };
      ledger.log.warn(fields, 'Step put off');
      return { retryInMs: backoffMs(queued.attemptsStarted) };
    }
  }
  return tidy(ledger, job).then(
    () => 'done',
    () => ({ retryInMs: backoffMs(queued.attemptsStarted) }),
  );
}

/** One turn of a task on this processor. It does not throw. */
export function attempt(shift: Shift, queued: QueuedTask): Promise<Next> {
  const run = (): Promise<Next> => attemptNow(shift, queued);
  return queued.stalledCounter >= SUSPECT_AFTER ? shift.alone(run) : run();
}
