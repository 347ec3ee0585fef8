import { CR, LF, TAB } from '../reader/bytes.ts';

const UTF16_SAMPLE_BYTES = 1024;
const SEPARATORS = [LF, CR, TAB, 0x2c, 0x3b, 0x7c];

/** By its mark, or else by the zero byte that stands beside every separator. */
export function detectUtf16(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const units = Math.min(bytes.length, UTF16_SAMPLE_BYTES) >> 1;
  const isEvident = (low: number): boolean => {
    let ascii = 0;
    let separators = 0;
    let controls = 0;
    for (let unit = 0; unit < units; unit++) {
      if (bytes[2 * unit + 1 - low] !== 0) continue;
      const code = bytes[2 * unit + low] as number;
      if (SEPARATORS.includes(code)) separators++;
      else if (code < 0x20) controls++;
      else if (code < 0x7f) ascii++;
    }
    // Chinese or Russian text has few ASCII characters, but a table of it still has separators.
    return (
      controls <= units / 100 && (ascii + separators > units / 2 || (separators > 1 && ascii + separators > units / 5))
    );
  };
  return isEvident(0) ? 'utf-16le' : isEvident(1) ? 'utf-16be' : undefined;
}

/** The length of the well-formed multi-byte character at `at`, or 0. */
function sequenceLength(bytes: Uint8Array, at: number, end: number): number {
  const lead = bytes[at] as number;
  const length = lead < 0xc2 || lead > 0xf4 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (length === 0 || at + length > end) return 0;
  // The second byte's range rules out overlong forms, surrogates and code points past U+10FFFF.
  const second = bytes[at + 1] as number;
  if (second < (lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80)) return 0;
  if (second > (lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf)) return 0;
  for (let next = 2; next < length; next++) if (((bytes[at + next] as number) & 0xc0) !== 0x80) return 0;
  return length;
}

/** A view pays for itself only over more than a cell's worth of bytes. */
const wordsOf = (bytes: Uint8Array, start: number, end: number): DataView | undefined =>
  end - start > 256 ? new DataView(bytes.buffer, bytes.byteOffset, end) : undefined;

function skipAscii(bytes: Uint8Array, words: DataView | undefined, start: number, end: number): number {
  let at = start;
  if (words)
    while (at + 8 <= end && ((words.getInt32(at, true) | words.getInt32(at + 4, true)) & 0x80808080) === 0) at += 8;
  while (at < end && (bytes[at] as number) < 0x80) at++;
  return at;
}

/** Where the first byte beyond ASCII is, or `end`. */
export const findNonAscii = (bytes: Uint8Array, start: number, end: number): number =>
  skipAscii(bytes, wordsOf(bytes, start, end), start, end);

/** Counts well-formed multi-byte characters, and the bytes that belong to none. */
export function countUtf8(bytes: Uint8Array, start: number, end: number): { good: number; bad: number } {
  const words = wordsOf(bytes, start, end);
  let good = 0;
  let bad = 0;
  for (let at = start; at < end; ) {
    if ((bytes[at] as number) < 0x80) {
      at = skipAscii(bytes, words, at, end);
      continue;
    }
    const length = sequenceLength(bytes, at, end);
    if (length === 0) bad++;
    else good++;
    at += length || 1;
  }
  return { good, bad };
}

/** Where `bytes` end, short of a last character that may be cut off. */
export function wholeCharactersEnd(bytes: Uint8Array): number {
  for (let at = bytes.length - 1; at >= Math.max(0, bytes.length - 3); at--) {
    const byte = bytes[at] as number;
    if (byte < 0x80) break;
    if (byte >= 0xc2) return bytes.length - at < (byte < 0xe0 ? 2 : byte < 0xf0 ? 3 : 4) ? at : bytes.length;
  }
  return bytes.length;
}
