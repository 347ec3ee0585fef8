import { JobError } from '@tallyline/contracts/errors';
import { MAX_RECORD_BYTES } from '@tallyline/csv';

const QUOTE = 0x22;
const POINT = 0x2e;
const ZERO = 0x30;
/** Bytes are copied sixteen at a time, so both ends of a copy may run past their text. */
const SLACK = 64;
const NEEDS_QUOTES = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number('",.\r\n'.includes(String.fromCharCode(byte))),
);

/** Text that grows at its end. */
export class TextBuffer {
  length = 0;
  bytes: Buffer;
  #view: DataView;

  constructor(capacity: number) {
    this.bytes = Buffer.allocUnsafeSlow(capacity + SLACK);
    this.#view = new DataView(this.bytes.buffer);
  }

  /**
   * Appends the spans of `texts` that `spans` lists from `first` up to `last`, until it is `enough` bytes long. Returns
   * where in the list it stopped. For the short texts of cells, this is many times quicker than `Buffer.copy`.
   */
  gather(texts: TextBuffer, spans: Int32Array, first: number, last: number, enough: number): number {
    const from = texts.#view;
    let view = this.#view;
    let room = this.bytes.length - SLACK;
    let length = this.length;
    let span = first;
    for (; span < last && length < enough; span += 2) {
      const start = spans[span] as number;
      const end = spans[span + 1] as number;
      let to = length;
      length += end - start;
      if (length > room) {
        this.#grow(to, length);
        view = this.#view;
        room = length;
      }
      for (let at = start; at < end; at += 16, to += 16) {
        view.setInt32(to, from.getInt32(at, true), true);
        view.setInt32(to + 4, from.getInt32(at + 4, true), true);
        view.setInt32(to + 8, from.getInt32(at + 8, true), true);
        view.setInt32(to + 12, from.getInt32(at + 12, true), true);
      }
    }
    this.length = length;
    return span;
  }

  /** The first `count` bytes of three words. */
  words(words: Int32Array, first: number, count: number): void {
    const at = this.#extend(count);
    this.#view.setInt32(at, words[first] as number, true);
    this.#view.setInt32(at + 4, words[first + 1] as number, true);
    this.#view.setInt32(at + 8, words[first + 2] as number, true);
  }

  ascii(text: string): void {
    const start = this.#extend(text.length);
    for (let at = 0; at < text.length; at++) this.bytes[start + at] = text.charCodeAt(at);
  }

  twoDigits(value: number): void {
    const at = this.#extend(2);
    const tens = (value / 10) | 0;
    this.bytes[at] = ZERO + tens;
    this.bytes[at + 1] = ZERO + value - 10 * tens;
  }

  /** `units` over ten to the power of `scale`, with that many places. */
  decimal(units: number | bigint, scale: number): void {
    if (units < 0) this.ascii('-');
    const magnitude = units < 0 ? -units : units;
    if (typeof magnitude === 'bigint' || magnitude > 0x7fffffff) {
      const digits = String(magnitude).padStart(scale + 1, '0');
      this.ascii(scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`);
      return;
    }
    let digits = 1;
    for (let bound = 10; bound <= magnitude; bound *= 10) digits++;
    const start = this.#extend(Math.max(digits, scale + 1) + Number(scale > 0));
    const point = scale > 0 ? this.length - 1 - scale : -1;
    for (let at = this.length - 1, rest = magnitude | 0; at >= start; at--) {
      if (at === point) this.bytes[at--] = POINT;
      const next = (rest / 10) | 0;
      this.bytes[at] = ZERO + rest - 10 * next;
      rest = next;
    }
  }

  /** Quoted if it must be. */
  text(value: Uint8Array): void {
    if (value.length > MAX_RECORD_BYTES) {
      throw new JobError('LIMIT_EXCEEDED', `A value is longer than ${MAX_RECORD_BYTES} bytes.`);
    }
    let needsQuotes = 0;
    for (let at = 0; at < value.length; at++) needsQuotes |= NEEDS_QUOTES[value[at] as number] as number;
    let to = this.#extend(2 * value.length + 2);
    const { bytes } = this;
    if (needsQuotes) bytes[to++] = QUOTE;
    for (let at = 0; at < value.length; at++) {
      const byte = value[at] as number;
      bytes[to++] = byte;
      if (byte === QUOTE) bytes[to++] = QUOTE;
    }
    if (needsQuotes) bytes[to++] = QUOTE;
    this.length = to;
  }

  /** Returns where the new bytes begin. */
  #extend(count: number): number {
    const start = this.length;
    this.length += count;
    if (this.length + SLACK > this.bytes.length) this.#grow(start, this.length);
    return start;
  }

  #grow(filled: number, needed: number): void {
    const old = this.bytes;
    this.bytes = Buffer.allocUnsafeSlow(2 * needed + SLACK);
    this.#view = new DataView(this.bytes.buffer);
    old.copy(this.bytes, 0, 0, filled);
  }
}
