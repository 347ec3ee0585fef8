import { TallylineError } from './errors.ts';

const FIRST_DELAY_MS = 200;
const LONGEST_DELAY_MS = 10_000;
const PASSING_STATUSES = [408, 429, 502, 503, 504];

export interface RetryPolicy {
  retryForMs: number;
  onRetry?: (error: TallylineError, delayMs: number) => void;
}

const mayPass = (error: unknown): error is TallylineError =>
  error instanceof TallylineError && (error.code === 'NETWORK' || PASSING_STATUSES.includes(error.status ?? 0));

/** Paces the tries of one operation. Its patience is time since the first of a run of failures, not a count. */
export class Backoff {
  readonly #policy: RetryPolicy;
  readonly #signal: AbortSignal | undefined;
  #failures = 0;
  #giveUpAt = 0;

  constructor(policy: RetryPolicy, signal?: AbortSignal) {
    this.#policy = policy;
    this.#signal = signal;
  }

  /** Call when the operation has moved forward. */
  reset(): void {
    this.#failures = 0;
  }

  /** Waits until the next try is due, or throws `error` if there should be none. */
  async after(error: unknown): Promise<void> {
    this.#signal?.throwIfAborted();
    if (!mayPass(error)) throw error;
    if (this.#failures === 0) this.#giveUpAt = Date.now() + this.#policy.retryForMs;
    const left = this.#giveUpAt - Date.now();
    const asked = error.retryAfterMs ?? 0;
    if (left <= asked) throw error;
    // The random part keeps clients that were refused together from coming back together.
    const spread = Math.min(FIRST_DELAY_MS * 2 ** this.#failures++, LONGEST_DELAY_MS) * (0.5 + Math.random() / 2);
    const delayMs = Math.min(asked + spread, left);
    this.#policy.onRetry?.(error, delayMs);
    await sleep(delayMs, this.#signal);
  }
}

export const sleep = (ms: number, signal?: AbortSignal): Promise<void> =>
  abortable(signal, (resolve) => {
    const timer = setTimeout(resolve, ms);
    return () => clearTimeout(timer);
  });

/** A promise that `signal` can reject. `start` returns what undoes it. */
export function abortable<T>(
  signal: AbortSignal | undefined,
  start: (resolve: (value: T) => void, reject: (error: unknown) => void) => () => void,
): Promise<T> {
  let abort = (): void => {};
  return new Promise<T>((resolve, reject) => {
    signal?.throwIfAborted();
    const undo = start(resolve, reject);
    abort = () => {
      reject(signal?.reason);
      undo();
    };
    signal?.addEventListener('abort', abort);
  }).finally(() => signal?.removeEventListener('abort', abort));
}
