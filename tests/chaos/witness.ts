import type { Job } from '@tallyline/contracts';

/** How long a stream may stay open once its job is known to be over. It spans several faults in a row. */
const HUNG_MS = 60_000;

interface History {
  ending?: { text: string; at: number };
  damaged?: true;
  deleting?: true;
  deletedAt?: number;
}

export const isFinal = ({ status }: Job) => status !== 'pending' && status !== 'processing';

/** The link's path names the run that made the result, so two endings differ even if their totals agree. */
const endingOf = ({ status, errorCode, metrics, downloadUrl }: Job) =>
  [status, errorCode, metrics?.processingTimeMs, downloadUrl?.split('?')[0].split('/').at(-1)].join(' ').trim();

/**
 * Hears every answer that any client gets about a job, and notes those that contradict each other. An answer can be
 * long on its way, so it is held only to what was known when its question was asked. Times are `performance.now()`.
 */
export class Witness {
  readonly problems = new Set<string>();
  answers = 0;
  readonly #histories = new Map<string, History>();

  saw(job: Job, askedAt: number): void {
    this.answers++;
    const history = this.#of(job.id);
    const { ending, deletedAt = Infinity } = history;
    const text = endingOf(job);
    if (askedAt > deletedAt) this.problems.add(`${job.id} was deleted, and came back as ${text}`);
    const isExplained = history.damaged && job.errorCode === 'STORE_DAMAGED';
    if (ending && !isExplained && text !== ending.text && (isFinal(job) || askedAt > ending.at)) {
      this.problems.add(`${job.id} had ended as ${ending.text}, and then was ${text}`);
    }
    if (isFinal(job)) history.ending ??= { text, at: performance.now() };
  }

  missed(id: string): void {
    this.answers++;
    if (!this.#of(id).deleting) this.problems.add(`${id} was accepted and not deleted, but was not found`);
  }

  /** From now on the job may be shown as failed for that reason. */
  damaged(id: string): void {
    this.#of(id).damaged = true;
  }

  wasDamaged(id: string): boolean {
    return this.#of(id).damaged === true;
  }

  deleting(id: string): void {
    this.#of(id).deleting = true;
  }

  deleted(id: string): void {
    this.#of(id).deletedAt ??= performance.now();
  }

  streamClosed(id: string, openedAt: number, now = performance.now()): void {
    const { ending, deletedAt = Infinity } = this.#of(id);
    const overAt = Math.max(openedAt, Math.min(ending?.at ?? Infinity, deletedAt));
    if (now - overAt > HUNG_MS) this.problems.add(`${id} was over, but its stream hung`);
  }

  hasEnded(id: string): boolean {
    return this.#of(id).ending !== undefined;
  }

  #of(id: string): History {
    if (!this.#histories.has(id)) this.#histories.set(id, {});
    return this.#histories.get(id);
  }
}
