import { JobError } from '@tallyline/contracts/errors';
import { corrupt, MAX_RECORD_BYTES, unsupported } from '@tallyline/csv';

const QUOTE = 0x22;
const COMMA = 0x2c;
const BACKSLASH = 0x5c;
const OPEN_LIST = 0x5b;
const CLOSE_LIST = 0x5d;
const OPEN_OBJECT = 0x7b;
const CLOSE_OBJECT = 0x7d;
const SPACE = 0x20;
const MAX_WRAPPING_DEPTH = 32;

/**
 * Finds the records in a stream of JSON by its brackets alone, and leaves it to `JSON.parse` to check each. They are
 * the objects at the top, or in a list at the top; or, if `isWrapped`, those of the one list inside an object.
 */
export class RecordSplitter {
  count = 0;
  readonly #isWrapped: boolean;
  /** The open brackets outside any record: where a list began, or -1 for an object. */
  readonly #outer: number[] = [];
  /** Where the list of records began. */
  #list: number | undefined;
  /** The open brackets inside the current record. */
  #depth = 0;
  #inString = false;
  /** The start of a record that the last chunk cut off. */
  #held = Buffer.alloc(0);
  /** Where, in `#held` and the next chunk together, the search goes on; and the bytes that came before them. */
  #resumeAt = 0;
  #passed = 0;

  constructor(isWrapped: boolean) {
    this.#isWrapped = isWrapped;
  }

  /** The text of each record that this chunk completes. */
  *split(chunk: Uint8Array): Iterable<string> {
    const bytes = Buffer.concat([this.#held, chunk]);
    let start = 0;
    let at = this.#resumeAt;
    while (at < bytes.length) {
      if (this.#depth === 0 && !this.#inString) {
        start = at;
        this.#takeOuterByte(bytes[at] as number, this.#passed + at++);
        continue;
      }
      const inRecord = this.#depth > 0;
      at = this.#passValue(bytes, at);
      if (inRecord && at - start > MAX_RECORD_BYTES) {
        throw new JobError('LIMIT_EXCEEDED', `Record ${this.count + 1} is longer than ${MAX_RECORD_BYTES} bytes.`);
      }
      if (!inRecord || this.#depth > 0) continue;
      this.count++;
      yield bytes.toString('utf8', start, at);
    }
    const kept = this.#depth > 0 ? start : bytes.length;
    this.#held = bytes.subarray(kept);
    this.#resumeAt = at - kept;
    this.#passed += kept;
  }

  end(): void {
    if (this.#depth > 0 || this.#outer.length > 0) throw corrupt('The JSON is cut short');
  }

  /** Goes on until the record, or a string outside one, has ended. An escape may take it a byte past the end. */
  #passValue(bytes: Buffer, from: number): number {
    let at = from;
    let depth = this.#depth;
    let inString = this.#inString;
    while (at < bytes.length && (depth > 0 || inString)) {
      const byte = bytes[at++];
      if (byte === QUOTE) inString = !inString;
      else if (inString) at += byte === BACKSLASH ? 1 : 0;
      else if (byte === OPEN_OBJECT || byte === OPEN_LIST) depth++;
      else if (byte === CLOSE_OBJECT || byte === CLOSE_LIST) depth--;
    }
    this.#depth = depth;
    this.#inString = inString;
    return at;
  }

  #takeOuterByte(byte: number, place: number): void {
    if (byte <= SPACE || byte === COMMA) return;
    const outer = this.#outer;
    const parent = outer.at(-1);
    const inList = parent !== undefined && parent >= 0;
    const inWrapping = this.#isWrapped && parent !== undefined && parent !== this.#list;
    if (byte === OPEN_OBJECT && (inList || !this.#isWrapped)) {
      this.#list ??= parent;
      if (this.#isWrapped && parent !== this.#list) {
        throw unsupported('The JSON holds more than one list of objects', 'Send only the list of rows.');
      }
      this.#depth = 1;
    } else if ((byte === OPEN_OBJECT || byte === OPEN_LIST) && (inWrapping || parent === undefined)) {
      if (outer.push(byte === OPEN_LIST ? place : -1) > MAX_WRAPPING_DEPTH) throw this.#damaged();
    } else if (parent !== undefined && byte === (inList ? CLOSE_LIST : CLOSE_OBJECT)) outer.pop();
    else if (inWrapping) this.#inString = byte === QUOTE;
    else throw this.#damaged();
  }

  #damaged(): Error {
    return corrupt(`The JSON is damaged: what follows record ${this.count} is not an object`);
  }
}
