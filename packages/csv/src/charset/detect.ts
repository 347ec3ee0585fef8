import { startsWithBom } from '../reader/bytes.ts';
import { guessLegacyCharset } from './guess.ts';
import { countUtf8, detectUtf16, wholeCharactersEnd } from './unicode.ts';

export interface DetectedCharset {
  charset: string;
  /** No later byte can change it. */
  certain: boolean;
}

/** `hints` are words that the text is expected to hold, such as column names. */
export function detectCharset(sample: Uint8Array, hints: string[]): DetectedCharset {
  if (startsWithBom(sample, 0, sample.length)) return { charset: 'utf-8', certain: true };
  const utf16 = detectUtf16(sample);
  if (utf16) return { charset: utf16, certain: true };
  const { good, bad } = countUtf8(sample, 0, wholeCharactersEnd(sample));
  return { charset: good >= bad ? 'utf-8' : guessLegacyCharset(sample, hints), certain: false };
}
