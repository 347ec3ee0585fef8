import { JobError } from '@tallyline/contracts';
import type { Begun } from '../redis/live.ts';
import type { Task } from './runner.ts';
import type { Shift } from './shift.ts';

/** Asking, unlike listening, cannot miss a cancel. Most tasks end before the first question. */
const ASK_EVERY_MS = 200;

/** Why a task was stopped. A timeout is a `JobError` instead. */
export class Interruption extends Error {
  readonly kind: 'jobOver' | 'stopping';

  constructor(kind: Interruption['kind']) {
    super(kind === 'jobOver' ? 'The job has ended' : 'The processor is stopping');
    this.kind = kind;
  }
}

/** Runs work with a signal that aborts for each reason to stop it, and throws that reason if it did. */
export async function supervise<Result>(
  shift: Shift,
  begun: Begun,
  isLight: boolean,
  work: (task: Task) => Promise<Result>,
): Promise<Result> {
  const { live } = shift.ledger;
  const { startedAt, state } = begun;
  const { manifest } = state;
  const { timeoutMs } = manifest.options;
  const controller = new AbortController();
  const { signal } = controller;

  const stop = (): void => controller.abort(new Interruption('stopping'));
  const timeOut = (): void =>
    controller.abort(
      new JobError('TIMEOUT', `The job ran for more than its timeoutMs of ${timeoutMs}. Allow it longer.`),
    );
  const ask = async (): Promise<void> => {
    if (await live.isOver(manifest).catch(() => false)) controller.abort(new Interruption('jobOver'));
  };
  const report: Task['report'] = (part, points) => void live.report(manifest, part, points).catch(() => {});

  const leftMs = timeoutMs === undefined ? undefined : startedAt + timeoutMs - Date.now();
  const deadline = leftMs === undefined ? undefined : setTimeout(timeOut, Math.max(leftMs, 0));
  const questions = setInterval(ask, ASK_EVERY_MS);
  shift.stopping.addEventListener('abort', stop);
  if (shift.stopping.aborted) stop();
  if (leftMs !== undefined && leftMs <= 0) timeOut();
  try {
    signal.throwIfAborted();
    return await work({ manifest, signal, isLight, startedAt, report });
  } catch (error) {
    throw signal.aborted ? signal.reason : error;
  } finally {
    clearTimeout(deadline);
    clearInterval(questions);
    shift.stopping.removeEventListener('abort', stop);
  }
}
