// With a million names, making a string of each to normalise it would take a fifth of the job. Most names are ASCII words
// with single spaces between, and all that `normalizeName` does to those is to change their case.
import type { ReadOptions } from '@tallyline/contracts';
import type { Keys } from '../../groups/keys.ts';
import { MAX_NAME_LENGTH } from '../../values/names.ts';

const SPACE = 0x20;

/** For each byte that a plain name may hold, the byte that it becomes. For any other, 0. */
const mapping = (pattern: RegExp, change: (character: string) => string): Uint8Array =>
  Uint8Array.from({ length: 256 }, (_, byte) => {
    const character = String.fromCharCode(byte);
    return pattern.test(character) ? change(character).charCodeAt(0) : 0;
  });
const [FIRST, LATER] = [/[\w#&()+,./:@-]/, /[\w#&()+,./:@ -]/];
const AS_WRITTEN = { first: mapping(FIRST, String), later: mapping(LATER, String) };
const CAPITALISED = {
  first: mapping(FIRST, (character) => character.toUpperCase()),
  later: mapping(LATER, (character) => character.toLowerCase()),
};

/** Normalises the cells that are plain names, bare or in quotes, from bytes to bytes. */
export class PlainNames {
  readonly #quote: number;
  /** For the first byte of a word, and for the others. */
  readonly #mappings: typeof AS_WRITTEN;

  constructor(quote: string, mode: ReadOptions['normalize']) {
    this.#quote = quote.charCodeAt(0);
    this.#mappings = mode === 'none' || mode === 'fold' ? AS_WRITTEN : CAPITALISED;
  }

  /** Adds the cell's name to the list if it is plain, and says whether it was. */
  push(names: Keys, bytes: Uint8Array, cellStart: number, cellEnd: number): boolean {
    const quotes = bytes[cellStart] === this.#quote && bytes[cellEnd - 1] === this.#quote ? 1 : 0;
    const start = cellStart + quotes;
    const length = cellEnd - quotes - start;
    if (length <= 0 || length > MAX_NAME_LENGTH) return false;
    const to = names.makeRoom(length);
    const { text } = names;
    const { first, later } = this.#mappings;
    let byte = SPACE;
    for (let at = 0; at < length; at++) {
      byte = (byte === SPACE ? first : later)[bytes[start + at] as number] as number;
      if (byte === 0) return false;
      text[to + at] = byte;
    }
    if (byte !== SPACE) names.bounds[++names.count] = to + length;
    return byte !== SPACE;
  }
}
