import type { Chunks } from '../chunks.ts';
import type { Input } from './input.ts';

export const PIECE_BYTES = 64 << 10;
/** A UTF-16 code takes up to three bytes of UTF-8. */
const PIECE_CODES = 16 << 10;

/** An input that is always ready would otherwise keep timers, painting and so an abort waiting until its end. */
const MAX_BUSY_MS = 30;

/** Not by a timer, which a browser slows to once a second in a tab that is out of sight. */
const nextTask = (): Promise<void> =>
  new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(null);
  });

const endsInHalfPair = (text: string): boolean => (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800;

/** Takes bytes from an input in small pieces, only when they are asked for, and until it is closed. */
export class Intake {
  bytes = 0;
  /** The input gave strings, which are now UTF-8. Known once the first piece has been taken. */
  isText = false;

  readonly #input: Input;
  #restedAt = performance.now();
  #closed: { reason: unknown } | undefined;
  #interrupt: ((reason: unknown) => void) | undefined;

  constructor(input: Input) {
    this.#input = input;
  }

  close(reason?: unknown): void {
    if (this.#closed) return;
    this.#closed = { reason };
    this.#interrupt?.(reason);
    // A source that has failed fails again on closing, and the first error is the one to report.
    Promise.resolve(this.#input.close(reason)).catch(() => {});
  }

  async *pieces(): Chunks {
    const encoder = new TextEncoder();
    let half = '';
    for (let next = await this.#next(); !next.done; next = await this.#next()) {
      const chunk = next.value;
      if (typeof chunk === 'string') {
        this.isText = true;
        for (let at = 0; at < chunk.length; at += PIECE_CODES) {
          const text = half + chunk.slice(at, at + PIECE_CODES);
          half = endsInHalfPair(text) ? text.slice(-1) : '';
          yield await this.#hand(encoder.encode(half ? text.slice(0, -1) : text));
        }
      } else if (ArrayBuffer.isView(chunk)) {
        for (let at = 0; at < chunk.length; at += PIECE_BYTES)
          yield await this.#hand(chunk.subarray(at, at + PIECE_BYTES));
      } else throw new TypeError('A stream must give strings or Uint8Arrays.');
    }
    if (half) yield await this.#hand(encoder.encode(half));
  }

  async #hand(piece: Uint8Array): Promise<Uint8Array> {
    if (performance.now() - this.#restedAt > MAX_BUSY_MS) {
      await nextTask();
      this.#restedAt = performance.now();
    }
    if (this.#closed) throw this.#closed.reason;
    this.bytes += piece.length;
    return piece;
  }

  #next(): Promise<Awaited<ReturnType<Input['next']>>> {
    return new Promise((resolve, reject) => {
      if (this.#closed) return reject(this.#closed.reason);
      this.#interrupt = reject;
      Promise.resolve(this.#input.next()).then(resolve, reject);
    });
  }
}
