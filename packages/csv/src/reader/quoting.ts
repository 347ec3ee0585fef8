import { CR, findLineEnd, isLineEnd, SPACE, TAB } from './bytes.ts';

/** The bytes so far do not settle it. */
export const MORE = -1;
/** The cell never closes. */
export const BROKEN = -2;
/** The cell only begins with a quoted word, as in `"Big" Toys`. */
export const UNQUOTED = -3;

/** Finds where quoted cells end: by RFC 4180 where they keep to it, else within their first line. */
export class Quoting {
  /** The cell last closed has no quote and no line end before this. */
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
    if (at < end && this.#endsCell(bytes, at + 1, end)) return at;

    const lineEnd = findLineEnd(bytes, open, end);
    return lineEnd === end && !closed ? MORE : this.#repair(bytes, open, lineEnd);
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

  #endsCell(bytes: Uint8Array, at: number, end: number): boolean {
    const next = this.skipPadding(bytes, at, end);
    return next === end || bytes[next] === this.#delimiter || isLineEnd(bytes[next]);
  }
}
