import { setTimeout as sleep } from 'node:timers/promises';
import { isStoreUnavailable } from '../errors.ts';
import { isThrottled, isTransient, storeError } from './faults.ts';

const MIN_TRIES = 3;
const MAX_BACKOFF_MS = 2000;

/**
 * Decides whether one request is sent again, and waits before it is.
 *
 * | Fault | Most requests | A costly one |
 * | --- | --- | --- |
 * | a refusal | never | never |
 * | silence | never: the caller has waited long enough | three tries |
 * | a dropped connection or a 5xx | three tries | for 2 periods |
 * | throttling | for 2 periods | for 12 periods |
 *
 * A request is costly if its failure loses a large upload. A period is five seconds, or the store's timeout if shorter.
 */
export class Retry {
  readonly #periodMs: number;
  readonly #isCostly: boolean;
  #failures = 0;
  #firstFailureAt = 0;

  constructor(timeoutMs: number, isCostly = false) {
    this.#periodMs = Math.min(timeoutMs, 5000);
    this.#isCostly = isCostly;
  }

  get hasFailed(): boolean {
    return this.#failures > 0;
  }

  /** For a request that has made progress since its last failure. */
  reset(): void {
    this.#failures = 0;
  }

  /** Resolves when the request should be sent again, or throws the store's error for the fault. */
  async after(error: unknown, signal?: AbortSignal): Promise<void> {
    if (this.#failures++ === 0) this.#firstFailureAt = performance.now();
    if (!this.#allows(error)) throw storeError(error);
    await sleep(Math.min(MAX_BACKOFF_MS, 25 * 3 ** this.#failures) * Math.random(), undefined, { signal }).catch(() =>
      signal?.throwIfAborted(),
    );
  }

  #allows(error: unknown): boolean {
    const isSilence = isStoreUnavailable(error);
    if (isSilence) return this.#isCostly && this.#failures < MIN_TRIES;
    if (!isTransient(error)) return false;
    const [usual, costly] = isThrottled(error) ? [2, 12] : [0, 2];
    const allowedMs = (this.#isCostly ? costly : usual) * this.#periodMs;
    return this.#failures < MIN_TRIES || performance.now() - this.#firstFailureAt < allowedMs;
  }
}
