import { type Chunks, concat, copy } from '../chunks.ts';
import { findLineEnd } from '../reader/bytes.ts';

/**
 * Lets a stage see the start of a stream before it decides how to read it. What it is shown depends only on the
 * bytes, never on how they arrived, and a first line is shown as soon as it is whole, so live streams are not held up.
 */
export class Lookahead {
  readonly #iterator: AsyncIterator<Uint8Array>;
  #held: Uint8Array[] = [];
  #length = 0;

  constructor(chunks: Chunks) {
    this.#iterator = chunks[Symbol.asyncIterator]();
  }

  /** The next `length` bytes, or all that are left. */
  async peek(length: number): Promise<Uint8Array> {
    while (this.#length < length && (await this.#hold()));
    if (this.#held.length !== 1) this.#held = [concat(this.#held)];
    return (this.#held[0] as Uint8Array).subarray(0, length);
  }

  /** The next line with the first byte of its line end, cut off at `maxLength`. */
  async peekLine(maxLength: number): Promise<Uint8Array> {
    const endsLine = (chunk: Uint8Array | undefined): boolean =>
      !!chunk && findLineEnd(chunk, 0, chunk.length) < chunk.length;
    let whole = this.#held.some(endsLine);
    while (!whole && this.#length < maxLength && (await this.#hold())) whole = endsLine(this.#held.at(-1));
    const bytes = await this.peek(Math.min(this.#length, maxLength));
    return bytes.subarray(0, findLineEnd(bytes, 0, bytes.length) + 1);
  }

  /** Whatever comes next without waiting for more than one chunk. Empty only at the end. */
  async peekSome(): Promise<Uint8Array> {
    await this.peek(1);
    return this.#held[0] as Uint8Array;
  }

  /** Passes over bytes that the last peek showed. */
  skip(length: number): void {
    const rest = (this.#held[0] as Uint8Array).subarray(length);
    this.#held = rest.length > 0 ? [rest] : [];
    this.#length = rest.length;
  }

  async *rest(): Chunks {
    try {
      yield* this.#held.splice(0);
      for (let next = await this.#iterator.next(); !next.done; next = await this.#iterator.next()) yield next.value;
    } finally {
      await this.close();
    }
  }

  async close(): Promise<void> {
    await this.#iterator.return?.();
  }

  async #hold(): Promise<boolean> {
    const next = await this.#iterator.next();
    if (next.done) return false;
    this.#held.push(copy(next.value));
    this.#length += next.value.length;
    return true;
  }
}
