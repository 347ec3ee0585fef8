import { decoderFor } from '../charset/decode.ts';
import { findNonAscii } from '../charset/unicode.ts';
import type { Decode, RecordReader } from '../reader/index.ts';

/** An unfinished record longer than this is tried again only once it has grown by half, to keep the work linear. */
const LONG_RECORD_BYTES = 64 << 10;

/** V8 copies a slice up to this long. A longer one would keep the whole window's text alive with its record. */
const COPIED_SLICE = 12;
/** Up to here, joining such slices is faster than a call to the decoder. */
const SHORT_CELL = 4 * COPIED_SLICE;

function copyOf(text: string, start: number, end: number): string {
  if (end - start <= COPIED_SLICE) return text.slice(start, end);
  return text.slice(start, start + COPIED_SLICE) + copyOf(text, start + COPIED_SLICE, end);
}

const decodeUtf8 = decoderFor('utf-8');

/** Holds the bytes that have arrived and not been read, and moves a reader through them. */
export class Window {
  /** Where the record last read begins. */
  start = 0;

  #bytes = new Uint8Array();
  #next = 0;
  #end = 0;
  #final = false;
  #retryLength = 0;
  /** The text from `#textStart` on, if each of its characters is one byte. */
  #ascii: string | undefined;
  #textStart = 0;

  /** The record last read is known to be all ASCII. */
  get isAscii(): boolean {
    return this.#ascii !== undefined;
  }

  readonly decode: Decode = (bytes, start, end) =>
    this.#ascii !== undefined && end - start <= SHORT_CELL
      ? copyOf(this.#ascii, start - this.#textStart, end - this.#textStart)
      : decodeUtf8(bytes, start, end);

  /** With no piece, says that there are no more. */
  push(piece: Uint8Array | undefined): void {
    this.#final = piece === undefined;
    if (!piece) return;
    if (this.#end + piece.length > this.#bytes.length) {
      const unread = this.#bytes.subarray(this.#next, this.#end);
      const needed = 2 * (unread.length + piece.length);
      if (needed > this.#bytes.length) this.#bytes = new Uint8Array(needed);
      this.#bytes.set(unread);
      [this.#next, this.#end] = [0, unread.length];
    }
    this.#bytes.set(piece, this.#end);
    this.#end += piece.length;
    const [start, end] = [this.#next, this.#end];
    const ascii = end - start < 2 * LONG_RECORD_BYTES && findNonAscii(this.#bytes, start, end) === end;
    this.#ascii = ascii ? decodeUtf8(this.#bytes, start, end) : undefined;
    this.#textStart = start;
  }

  /** Has `reader` read the next record. False if no whole one is left. */
  advance(reader: RecordReader): boolean {
    const unread = this.#end - this.#next;
    if (unread === 0 || (unread < this.#retryLength && !this.#final)) return false;
    const next = reader.read(this.#bytes, this.#next, this.#end, this.#final);
    this.#retryLength = next < 0 && unread > LONG_RECORD_BYTES ? 1.5 * unread : 0;
    if (next < 0) return false;
    this.start = this.#next;
    this.#next = next;
    return true;
  }
}
