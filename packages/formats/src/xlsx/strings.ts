import { JobError } from '@tallyline/contracts/errors';
import type { Chunks } from '@tallyline/csv';
import { decoderFor } from '@tallyline/csv';
import { damagedWorkbook } from '../sheets/rows.ts';
import { xmlPieces } from '../xml/pieces.ts';
import type { Tags } from '../xml/tags.ts';

/** Of UTF-8, counting 4 more for each string. They stay in memory while a sheet is read. */
const MAX_SHARED_STRING_BYTES = 128 << 20;
const BYTES_PER_STRING = 4;
/** Names repeat on every row, and are among the first strings that a workbook lists. */
const CACHED_STRINGS = 1 << 14;

const USUAL_STRING = /<si><t(?: xml:space="preserve")?>([^<&_]*)<\/t><\/si>/y;

/** Excel writes a character that XML cannot hold as `_x000D_`. */
export const unescapeText = (text: string): string =>
  text.includes('_x')
    ? text.replace(/_x([\da-fA-F]{4})_/g, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)))
    : text;

/** The text of the element just opened: all of its runs, but not the phonetic guide of Japanese text. */
export function readRichText(tags: Tags): string {
  if (tags.closes) return '';
  const parent = tags.name;
  let text = '';
  while (tags.nextIn(parent)) {
    if (tags.name === 't') text += tags.text();
    else if (tags.name === 'rPh' && !tags.closes) while (tags.nextIn('rPh'));
  }
  return unescapeText(text);
}

/** The texts that cells refer to by number. They are kept as bytes, at a fraction of the memory of strings. */
export class SharedStrings {
  #bytes = Buffer.alloc(0);
  #ends = new Uint32Array();
  #count = 0;
  readonly #cache = new Array<string | undefined>(CACHED_STRINGS);
  readonly #decode = decoderFor('utf-8');

  /** `size` is the length of the XML. */
  async load(xml: Chunks, size: number): Promise<void> {
    // Sized for the worst case: pages that are never written to take no memory.
    this.#bytes = Buffer.allocUnsafeSlow(Math.min(3 * size, MAX_SHARED_STRING_BYTES));
    this.#ends = new Uint32Array(Math.ceil(Math.min(size, MAX_SHARED_STRING_BYTES) / BYTES_PER_STRING));
    let length = 0;
    for await (const tags of xmlPieces(xml, 'si')) {
      for (;;) {
        const usual = tags.nextUsual(USUAL_STRING, 'si');
        if (usual === undefined && !tags.next()) break;
        if (tags.name !== 'si' || !tags.opens) continue;
        const text = usual ?? readRichText(tags);
        length += this.#write(text, length);
        this.#ends[this.#count++] = length;
        if (length + this.#count * BYTES_PER_STRING > MAX_SHARED_STRING_BYTES) {
          const limit = `${MAX_SHARED_STRING_BYTES >> 20} MiB`;
          throw new JobError('LIMIT_EXCEEDED', `The workbook's shared strings pass ${limit}. Save the sheet as CSV.`);
        }
      }
    }
  }

  /** Returns the text's length in bytes. For a short text a loop beats a call into Node. */
  #write(text: string, at: number): number {
    let length = 0;
    for (; length < text.length && text.charCodeAt(length) < 0x80; length++)
      this.#bytes[at + length] = text.charCodeAt(length);
    return length < text.length ? this.#bytes.write(text, at) : length;
  }

  get(index: number): string {
    const end = index < this.#count ? this.#ends[index] : undefined;
    if (end === undefined) throw damagedWorkbook('a cell refers to a text that is not there');
    const text = this.#cache[index] ?? this.#decode(this.#bytes, this.#ends[index - 1] ?? 0, end);
    if (index < CACHED_STRINGS && text.length < 100) this.#cache[index] = text;
    return text;
  }
}
