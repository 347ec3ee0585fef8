const DIGIT = /\p{Nd}/u;
export const OTHER_DIGIT = /(?!\d)\p{Nd}/u;
const OTHER_DIGITS = new RegExp(OTHER_DIGIT, 'gu');

/** Arabic, Devanagari, Thai and all other digits as ASCII. Unicode keeps each script's ten together, from zero up. */
export function asciiDigits(text: string): string {
  return text.replace(OTHER_DIGITS, (digit) => {
    const code = digit.codePointAt(0) as number;
    let first = code;
    while (DIGIT.test(String.fromCodePoint(first - 1))) first--;
    return String((code - first) % 10);
  });
}
