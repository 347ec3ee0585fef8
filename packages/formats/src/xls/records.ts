// BIFF, [MS-XLS]: a stream of records, each a type, a length and a body.
import { damagedWorkbook } from '../sheets/rows.ts';

export const BOF = 0x809;
export const EOF = 0x0a;
const CONTINUE = 0x3c;

/** How texts are stored: as Unicode in BIFF8 (Excel 97), and in a code page before it. */
export type LegacyDecode = ((bytes: Buffer) => string) | undefined;

/** A cursor over the records of a stream, and over the body of the current one. */
export class RecordCursor {
  type = 0;
  /** Where the current record begins. */
  start = 0;
  readonly #stream: Buffer;
  #at = 0;
  #end = 0;

  constructor(stream: Buffer, start: number) {
    this.#stream = stream;
    this.#end = start;
  }

  /** The bytes of the body that have not been read. */
  get left(): number {
    return this.#end - this.#at;
  }

  /** Steps to the next record, or to the one at `start`, and gives its type. */
  next(start = this.#end): number {
    const stream = this.#stream;
    this.start = start;
    this.#at = start + 4;
    this.#end = this.#at > stream.length ? this.#at : this.#at + stream.readUInt16LE(start + 2);
    if (this.#end > stream.length) throw damagedWorkbook('it is cut short');
    this.type = stream.readUInt16LE(start);
    return this.type;
  }

  /** An unsigned integer of so many bytes. */
  integer(length: 1 | 2 | 4): number {
    return this.#stream.readUIntLE(this.#take(length), length);
  }

  bytes(length: number): Buffer {
    return this.#stream.subarray(this.#take(length), this.#at);
  }

  skip(length: number): void {
    for (let left = length; left > 0; ) {
      if (this.left === 0) this.#continue();
      left -= this.bytes(Math.min(left, this.left)).length;
    }
  }

  /** A text that follows its length, which takes `lengthBytes`. It may run on into further records. */
  text(lengthBytes: 1 | 2, legacy: LegacyDecode): string {
    const length = this.integer(lengthBytes);
    if (legacy) return legacy(this.bytes(Math.min(length, this.left)));
    if (length === 0 && this.left === 0) return '';
    let flags = this.integer(1);
    const formatBytes = flags & 8 ? 4 * this.integer(2) : 0;
    const phoneticBytes = flags & 4 ? this.integer(4) : 0;
    let text = '';
    while (text.length < length) {
      // Each continuation says anew whether its characters take one byte or two.
      if (this.left === 0) flags = this.integer(1);
      const width = 1 + (flags & 1);
      const count = Math.min(length - text.length, Math.ceil(this.left / width));
      text += this.bytes(count * width).toString(width === 1 ? 'latin1' : 'utf16le');
    }
    this.skip(formatBytes + phoneticBytes);
    return text;
  }

  /** Whether the body, or a continuation of it, has more. */
  hasMore(): boolean {
    return this.left > 0 || (this.#end + 4 <= this.#stream.length && this.#stream.readUInt16LE(this.#end) === CONTINUE);
  }

  #take(length: number): number {
    if (this.left === 0 && length > 0) this.#continue();
    if (length > this.left) throw damagedWorkbook('a record is too short');
    this.#at += length;
    return this.#at - length;
  }

  #continue(): void {
    if (this.next() !== CONTINUE) throw damagedWorkbook('a record is too short');
  }
}
