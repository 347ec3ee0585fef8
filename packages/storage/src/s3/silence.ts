import { StoreUnavailableError } from '../errors.ts';

/** An idle timeout: aborts a request once the server has sent and accepted nothing for `limitMs`. */
export class SilenceWatch {
  readonly #controller = new AbortController();
  readonly #limitMs: number;
  readonly #caller: AbortSignal | undefined;
  readonly #onAbort = (): void => this.#controller.abort(this.#caller?.reason);
  #timer: NodeJS.Timeout | undefined;
  #abortSoon: NodeJS.Immediate | undefined;

  constructor(limitMs: number, caller?: AbortSignal) {
    caller?.throwIfAborted();
    caller?.addEventListener('abort', this.#onAbort);
    this.#limitMs = limitMs;
    this.#caller = caller;
    this.restart();
  }

  /** Aborts on silence, or with the caller's signal. */
  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  restart(): void {
    clearImmediate(this.#abortSoon);
    // A download calls this for each piece that its socket gives.
    if (this.#timer) return void this.#timer.refresh();
    this.#timer = setTimeout(() => {
      // Node runs timers before it polls sockets. If this thread was blocked, the response may already be waiting,
      // so let the event loop poll once before giving up.
      this.#abortSoon = setImmediate(() => {
        this.#controller.abort(new StoreUnavailableError(`S3 was silent for ${this.#limitMs} ms`));
      });
    }, this.#limitMs).unref();
  }

  pause(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    clearImmediate(this.#abortSoon);
  }

  end(): void {
    this.pause();
    this.#caller?.removeEventListener('abort', this.#onAbort);
  }

  /** Settles as `work` does, or at the abort: the SDK does not heed the signal while it looks for credentials. */
  guard<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.signal.addEventListener('abort', () => reject(this.signal.reason));
      work.then(resolve, reject);
    });
  }
}
