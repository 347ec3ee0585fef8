import { BACKSLASH, CR, findLineEnd, isLineEnd, SPACE, TAB } from './bytes.ts';

/** The bytes so far do not settle it. */
export const MORE = -1;
/** The cell never closes. */
export const BROKEN = -2;
/** The cell only begins with a quoted word, as in `"Big" Toys`. */
export const UNQUOTED = -3;

/** As a `plainEnd`: the cell escapes its quotes with backslashes. */
export const ESCAPED = -1;

/**
 * Finds where quoted cells end: by RFC 4180 where they keep to it, else within their first line. A record that keeps to
 * it must never be read in another way, as the engine's kernel reads those by itself.
 */
export class Quoting {
  /** The cell last closed has no quote and no line end before this, or is `ESCAPED`. */
  plainEnd = 0;

  readonly #delimiter: number;
  readonly #quote: number;

  constructor(delimiter: number, quote: number) {
    this.#delimiter = delimiter;
    this.#quote = quote;
  }

  skipPadding(bytes: Uint8Array, at: number, end: number): number {
    let next = at;
    while (next < end && (bytes[next] === SPACE || bytes[next] === TAB) && bytes[next] !== this.#delimiter) next++;
    return next;
  }

  /** The position of the quote that closes the one at `open`. `closed` says that no bytes past `end` may be used. */
  findClose(bytes: Uint8Array, open: number, end: number, closed: boolean): number {
    const quote = this.#quote;
    let at = open + 1;
    for (; at < end; at++) {
      const byte = bytes[at] as number;
      if (byte === quote || byte <= CR) break;
    }
    this.plainEnd = at;
    for (; at < end; at++) {
      if (bytes[at] !== quote) continue;
      if (at + 1 < end && bytes[at + 1] === quote) at++;
      else break;
    }
    if (!closed && this.skipPadding(bytes, at + 1, end) >= end) return MORE;
    const wellFormed = at < end && this.#endsCell(bytes, at + 1, end);
    if (wellFormed && bytes[at - 1] !== BACKSLASH) return at;

    const lineEnd = findLineEnd(bytes, open, end);
    if (lineEnd === end && !closed) return MORE;
    const close = this.#findUnescapedClose(bytes, open, lineEnd);
    // `"C:\",5` is well formed. So is the start of `"24\", red"`, but that would leave a quote which opens no cell.
    if (wellFormed && (close <= at || this.#beginsCell(bytes, close))) return at;
    if (close === BROKEN) return this.#repair(bytes, open, lineEnd);
    this.plainEnd = ESCAPED;
    return close;
  }

  /** Where the cell closes if it writes its quotes as `\"`. `BROKEN` if it has none such, or does not then close. */
  #findUnescapedClose(bytes: Uint8Array, open: number, lineEnd: number): number {
    let escapesQuote = false;
    let at = open + 1;
    for (; at < lineEnd && bytes[at] !== this.#quote; at++) {
      if (bytes[at] === BACKSLASH && bytes[++at] === this.#quote) escapesQuote = true;
    }
    return escapesQuote && at < lineEnd && this.#endsCell(bytes, at + 1, lineEnd) ? at : BROKEN;
  }

  /** Reads a damaged cell with its stray quotes as ordinary characters. */
  #repair(bytes: Uint8Array, open: number, lineEnd: number): number {
    let undoubled = BROKEN;
    let firstDelimiter = lineEnd;
    let firstQuote = lineEnd;
    for (let at = open + 1; at < lineEnd; at++) {
      if (bytes[at] === this.#delimiter) firstDelimiter = Math.min(firstDelimiter, at);
      if (bytes[at] !== this.#quote) continue;
      const run = at;
      firstQuote = Math.min(firstQuote, at);
      while (at + 1 < lineEnd && bytes[at + 1] === this.#quote) at++;
      const odd = (at - run) % 2 === 0;
      const opensNextCell = bytes[run - 1] === this.#delimiter;
      if (this.#endsCell(bytes, at + 1, lineEnd)) {
        if (odd) return at;
        // `"Kite 24"",5` ends in an inch mark that its writer did not double.
        if (undoubled === BROKEN && !opensNextCell) undoubled = at;
      } else if (odd && opensNextCell) break;
    }
    if (undoubled !== BROKEN) return undoubled;
    return firstQuote < firstDelimiter ? UNQUOTED : BROKEN;
  }

  #beginsCell(bytes: Uint8Array, at: number): boolean {
    let before = at - 1;
    while (bytes[before] !== this.#delimiter && (bytes[before] === SPACE || bytes[before] === TAB)) before--;
    return bytes[before] === this.#delimiter;
  }

  #endsCell(bytes: Uint8Array, at: number, end: number): boolean {
    const next = this.skipPadding(bytes, at, end);
    return next === end || bytes[next] === this.#delimiter || isLineEnd(bytes[next]);
  }
}
