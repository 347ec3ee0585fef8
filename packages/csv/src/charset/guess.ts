import { concat } from '../chunks.ts';
import { LF } from '../reader/bytes.ts';
import { streamDecoder } from './decode.ts';
import { DOUBLE_BYTE, SINGLE_BYTE } from './languages.ts';
import { doubleByteCost, singleByteCost } from './plausibility.ts';

const COMMONEST = 'windows-1252';
const MAX_EVIDENCE_BYTES = 2048;
const MAX_WORD_BYTES = 200;
/** More than any text can cost: a charset that spells a hint beats every one that does not. */
const HINT_BITS = 1e6;

/** Bytes from here up may be half of a character, so words end only at digits, spaces and most punctuation. */
const FIRST_WORD_BYTE = 0x40;

/** The words that hold a byte beyond ASCII, one to a line. Each stands once, as a repeat is no new evidence. */
function gatherEvidence(bytes: Uint8Array): Uint8Array {
  const words = new Map<string, Uint8Array>();
  let length = 0;
  for (let at = 0; at < bytes.length && length < MAX_EVIDENCE_BYTES; at++) {
    if ((bytes[at] as number) < 0x80) continue;
    let start = at;
    while (at - start < MAX_WORD_BYTES / 2 && (bytes[start - 1] ?? 0) >= FIRST_WORD_BYTE) start--;
    while ((bytes[at] ?? 0) >= FIRST_WORD_BYTE) at++;
    const word = bytes.subarray(start, Math.min(at, start + MAX_WORD_BYTES));
    const key = String.fromCharCode.apply(null, word as unknown as number[]);
    if (words.has(key)) continue;
    words.set(key, word);
    length += word.length;
  }
  return concat([...words.values()].flatMap((word) => [word, Uint8Array.of(LF)]));
}

const fold = (text: string): string => text.normalize('NFC').toLowerCase();

/**
 * The charset in which text that is not UTF-8 reads most like a language. It judges words, not the statistics of
 * running prose, because a table may hold a single accent. `hints` are words that the text is expected to hold.
 */
export function guessLegacyCharset(bytes: Uint8Array, hints: string[]): string {
  const evidence = gatherEvidence(bytes);
  const words = hints.flatMap((hint) => fold(hint).split(/[\0-?]+/)).filter((word) => /[^\0-~]/.test(word));
  const hintBits = (charset: string): number => {
    if (words.length === 0) return 0;
    const text = fold(streamDecoder(charset)(evidence));
    return HINT_BITS * words.filter((word) => text.includes(word)).length;
  };
  const costs = [
    ...SINGLE_BYTE.map(([charset, rarity, languages]) => ({
      charset,
      cost: rarity + singleByteCost(streamDecoder(charset)(evidence), languages) - hintBits(charset),
    })),
    ...DOUBLE_BYTE.map(([charset, rarity, rows]) => ({
      charset,
      cost: rarity + doubleByteCost(evidence, charset, rows) - hintBits(charset),
    })),
  ];
  const { charset } = costs.reduce((best, next) => (next.cost < best.cost ? next : best));
  // Where the commonest charset reads the evidence alike, it is the safer one for the bytes that were not seen.
  return streamDecoder(charset)(evidence) === streamDecoder(COMMONEST)(evidence) ? COMMONEST : charset;
}
