import { JobError } from '@tallyline/contracts/errors';
import { CR, countLineEnds, EQUALS, findLineEnd, isLineEnd, LF, SPACE, startsWithBom } from './bytes.ts';
import { BROKEN, ESCAPED, MORE, Quoting, UNQUOTED } from './quoting.ts';

export const MAX_RECORD_BYTES = 4 << 20;
/** As many as a worksheet has. */
export const MAX_COLUMNS = 16_384;

/** A record is past a limit. The reader counts no lines, so its caller says where. */
export class RecordLimitError extends JobError {
  constructor(message: string) {
    super('LIMIT_EXCEEDED', message);
  }

  onLine(line: number): JobError {
    return new JobError(this.code, `Line ${line}: ${this.message}`, [], { line });
  }
}

export interface ReaderOptions {
  /** One ASCII character each. */
  delimiter: string;
  quote: string;
  maxRecordBytes?: number;
}

export type Decode = (bytes: Uint8Array, start: number, end: number) => string;

/**
 * Splits ASCII-compatible bytes into records, one at a time and without allocating. It keeps nothing between
 * records, so what it finds depends only on where a record starts and never on how the bytes arrived.
 * The fields describe the record last read.
 */
export class RecordReader {
  /** What `starts` and `ends` point into. */
  bytes: Uint8Array = new Uint8Array();
  count = 0;
  /** Each cell's bytes, without its quotes. Unquoted cells keep their padding. */
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  readonly quoted: boolean[] = [];
  /** The record opens a quote that never closes. It runs to the end of that line, and its cells mean nothing. */
  broken = false;
  /** How many line ends it holds, its own included. */
  lines = 0;
  /** Where it ends, before its line end. */
  end = 0;

  readonly #delimiter: number;
  readonly #quote: number;
  readonly #maxBytes: number;
  readonly #quoting: Quoting;
  /** Each cell has no doubled quote before this, or is `ESCAPED`. */
  readonly #plainEnds: number[] = [];

  constructor({ delimiter, quote, maxRecordBytes = MAX_RECORD_BYTES }: ReaderOptions) {
    this.#delimiter = delimiter.charCodeAt(0);
    this.#quote = quote.charCodeAt(0);
    this.#maxBytes = maxRecordBytes;
    this.#quoting = new Quoting(this.#delimiter, this.#quote);
  }

  /**
   * Reads the record at `start` and returns where the next begins, or -1 if that takes bytes past `available`.
   * With `final` there are no more. `maxRecordBytes + 2` bytes are always enough.
   */
  read(bytes: Uint8Array, start: number, available: number, final: boolean): number {
    const cut = available > start + this.#maxBytes + 1;
    const end = cut ? start + this.#maxBytes + 1 : available;
    const delimiter = this.#delimiter;
    const quote = this.#quote;
    const quoting = this.#quoting;
    let at = startsWithBom(bytes, start, end) ? start + 3 : start;
    this.bytes = bytes;
    this.count = this.lines = 0;
    this.broken = false;

    for (; ; at++) {
      const open = quoting.skipPadding(bytes, at, end);
      const close = open < end && bytes[open] === quote ? quoting.findClose(bytes, open, end, final || cut) : UNQUOTED;
      if (close === MORE) return -1;
      if (close === BROKEN) {
        this.broken = true;
        at = findLineEnd(bytes, open, end);
      } else if (close === UNQUOTED) {
        const first = at;
        // `="1,200"` keeps Excel from reformatting a text, which may hold the delimiter.
        if (bytes[at] === EQUALS && at + 1 < end && bytes[at + 1] === quote) {
          const textEnd = quoting.findClose(bytes, at + 1, end, final || cut);
          if (textEnd === MORE) return -1;
          if (textEnd > at && textEnd === quoting.plainEnd) at = textEnd;
        }
        for (; at < end; at++) {
          const byte = bytes[at] as number;
          if (byte === delimiter || (byte <= CR && isLineEnd(byte))) break;
        }
        this.#addCell(first, at, at, false);
      } else {
        this.#addCell(open + 1, quoting.plainEnd, close, true);
        if (quoting.plainEnd !== ESCAPED) this.lines += countLineEnds(bytes, quoting.plainEnd, close);
        at = quoting.skipPadding(bytes, close + 1, end);
      }
      if (at === end || bytes[at] !== delimiter) break;
    }

    if (at - start > this.#maxBytes) throw this.#tooLong();
    if (!final && (at === available || (at + 1 === available && bytes[at] === CR))) return -1;
    this.end = at;
    if (at === available) return at;
    this.lines++;
    return bytes[at] === CR && at + 1 < available && bytes[at + 1] === LF ? at + 2 : at + 1;
  }

  /** A cell's text, or '' past the last one. */
  text(index: number, decode: Decode): string {
    if (index >= this.count) return '';
    const { bytes } = this;
    const end = this.ends[index] as number;
    let from = this.starts[index] as number;
    const quote = this.#quote;
    if (this.#plainEnds[index] === ESCAPED) {
      const escapable = [String.fromCharCode(quote), '\\'];
      return decode(bytes, from, end).replace(/\\(.)/g, (pair, next) => (escapable.includes(next) ? next : pair));
    }
    let text = '';
    for (let at = this.#plainEnds[index] as number; at + 1 < end; at++) {
      if (bytes[at] !== quote || bytes[at + 1] !== quote) continue;
      text += decode(bytes, from, ++at);
      from = at + 1;
    }
    return text + decode(bytes, from, end);
  }

  /**
   * In `Toys"Red, large"` the delimiter before the quote is lost, so the quote opens nothing and the text is cut at its
   * comma. Gives the first and the last cell of such a pair of quotes. Inch marks, which follow digits, are no pair.
   */
  findLostDelimiter(): [first: number, last: number] | undefined {
    const { bytes, starts, ends } = this;
    const followsDigit = (at: number): boolean => /\d/.test(String.fromCharCode(bytes[at - 1] as number));
    const quoteIn = (cell: number): number => bytes.subarray(starts[cell], ends[cell]).indexOf(this.#quote);
    for (let last = 1; last < this.count; last++) {
      const close = (ends[last] as number) - 1;
      if (this.quoted[last] || bytes[close] !== this.#quote || (starts[last] as number) + quoteIn(last) !== close)
        continue;
      let first = last - 1;
      while (first > 0 && !this.quoted[first] && quoteIn(first) < 0) first--;
      const open = (starts[first] as number) + quoteIn(first);
      const isInWord = quoteIn(first) > 0 && open + 1 < (ends[first] as number) && bytes[open + 1] !== SPACE;
      const isAlone = !bytes.subarray(open + 1, ends[first]).includes(this.#quote);
      if (!this.quoted[first] && isInWord && isAlone && !(followsDigit(open) && followsDigit(close)))
        return [first, last];
    }
    return undefined;
  }

  /**
   * A spreadsheet that opens a file with the wrong delimiter saves each row as one quoted cell.
   * If this record is such a cell, with at least `minCells` inside, those become the record's cells.
   */
  unwrap(minCells: number): void {
    if (this.count !== 1 || !this.quoted[0] || this.broken) return;
    const { bytes, lines, end } = this;
    const [first, last] = [this.starts[0] as number, this.ends[0] as number];
    const quote = this.#quote;
    const inner = new Uint8Array(last - first);
    let length = 0;
    for (let at = first; at < last; at++) {
      inner[length++] = bytes[at] as number;
      if (bytes[at] === quote && bytes[at + 1] === quote) at++;
    }
    const whole = this.read(inner, 0, length, true) === length;
    if (!whole || this.broken || this.count < minCells) {
      Object.assign(this, { bytes, count: 0, broken: false });
      this.#addCell(first, first, last, true);
    }
    this.lines = lines;
    this.end = end;
  }

  #addCell(start: number, plainEnd: number, end: number, quoted: boolean): void {
    if (this.count === MAX_COLUMNS) {
      throw new RecordLimitError(`A row has more than ${MAX_COLUMNS} columns. Check the delimiter option.`);
    }
    this.starts[this.count] = start;
    this.#plainEnds[this.count] = plainEnd;
    this.ends[this.count] = end;
    this.quoted[this.count++] = quoted;
  }

  #tooLong(): JobError {
    return new RecordLimitError(`A row is longer than ${this.#maxBytes} bytes. Check the file's line ends.`);
  }
}
