import { COMMON_SYLLABLES, type Language, type Rows } from './languages.ts';

// Every cost is in bits, roughly -log2 of a chance, so that readings of the same bytes can be compared.
const IMPOSSIBLE = 30;
const FOREIGN_LETTER = 14;
const ORDINARY_SYMBOL = 7;
/** A file with one possessive or no-break space has many, and they must not add up to another charset. */
const REPEATED_SYMBOL = 1;
const RARE_SYMBOL = 15;
const RARE_IDEOGRAPH = 20;
const UNCOMMON_SYLLABLE = 4;
const OUT_OF_PLACE = 8;
/** What an ASCII letter costs a single-byte reading, where a double-byte one takes it for half a character. */
const ASCII_BYTE = 5;

const APOSTROPHES = '’´';
const WORD_ENDINGS = 'ςךםןףץ';
const JOINERS = '–—·…®™';
const SYMBOLS = '€£¥“”‘„«»°ºª©•§×²³½¼¾µ№¿¡¢±،';

const isLetter = (character: string): boolean => /[\p{L}\p{M}]/u.test(character) && !SYMBOLS.includes(character);
const isAsciiLetter = (character: string): boolean => character < '\x80' && /[a-z]/i.test(character);
const isLower = (character: string): boolean => character !== 'ß' && /\p{Ll}/u.test(character);
const isUpper = (character: string): boolean => /\p{Lu}/u.test(character);

function symbolCost(before: string, symbol: string, after: string): number {
  if (/[\p{Cc}\p{Co}\ufffd]/u.test(symbol)) return IMPOSSIBLE;
  const [follows, leads] = [isLetter(before), isLetter(after)];
  if (APOSTROPHES.includes(symbol)) return follows || /\d/.test(before) ? 5 : 10;
  if (symbol === '\u00a0') return 6;
  if (JOINERS.includes(symbol)) return follows && leads ? 10 : 6;
  const cost = '€£'.includes(symbol) ? 4 : SYMBOLS.includes(symbol) ? ORDINARY_SYMBOL : RARE_SYMBOL;
  const glued = (follows && leads) || (before >= '\x80' && after >= '\x80') || (leads && '£¥'.includes(symbol));
  return glued ? cost + OUT_OF_PLACE : cost;
}

/** What a letter's neighbours say against it, in any language of its kind. */
function placeCost(before: string, letter: string, after: string, latin: boolean): number {
  let cost = 0;
  if (isUpper(letter)) cost += isLower(before) ? OUT_OF_PLACE : isUpper(before) && isLower(after) ? 5 : 1;
  else if (isLower(letter) && isUpper(after)) cost += OUT_OF_PLACE;
  if (!isLetter(before) && !isLetter(after)) cost += 4;
  if (latin) return before >= '\x80' && isLetter(before) ? cost + 4 : cost;
  if (WORD_ENDINGS.includes(letter) && isLetter(after)) cost += OUT_OF_PLACE;
  // Names in a table mostly begin with a capital, which a script without case, misread, never gives.
  if (isLower(letter) && !isLetter(before)) cost += 2;
  return isAsciiLetter(before) || isAsciiLetter(after) ? cost + OUT_OF_PLACE : cost;
}

function letterCost(letter: string, { letters }: Language): number {
  const rank = Math.max(letters.indexOf(letter), letters.indexOf(letter.toLowerCase()));
  // Frequencies fall off about evenly with rank, by five bits from the first letter to the last.
  return rank < 0 ? FOREIGN_LETTER : Math.log2(letters.length) - 1.6 + (5 * rank) / letters.length;
}

/** How unlikely `text` is in the language that suits it best. */
export function singleByteCost(text: string, languages: Language[]): number {
  const letters = new Map<string, number>();
  const symbols = new Set<string>();
  const latin = languages.some((language) => language.latin);
  let cost = 0;
  for (let at = 0; at < text.length; at++) {
    const [before, character, after] = [text.charAt(at - 1), text.charAt(at), text.charAt(at + 1)];
    if (character < '\x80') {
      if (before >= '\x80' && character >= '@') cost += isAsciiLetter(character) ? ASCII_BYTE : 2 * ASCII_BYTE;
    } else if (isLetter(character)) {
      cost += placeCost(before, character, after, latin);
      letters.set(character, (letters.get(character) ?? 0) + 1);
    } else {
      const bits = symbolCost(before, character, after);
      cost += bits <= ORDINARY_SYMBOL && symbols.has(character) ? REPEATED_SYMBOL : bits;
      symbols.add(character);
    }
  }
  const costIn = (language: Language): number =>
    [...letters].reduce((sum, [letter, count]) => sum + count * letterCost(letter, language), language.rarity);
  return cost + Math.min(...languages.map(costIn));
}

/** What a character costs beyond its row. */
function characterCost(character: string, charset: string): number {
  if (charset !== 'euc-kr') return character === '\ufffd' ? IMPOSSIBLE : 0;
  // Node's decoder refuses Windows' rarer Korean syllables, so a refusal says nothing here.
  return /[가-힣]/.test(character) && !COMMON_SYLLABLES.includes(character) ? UNCOMMON_SYLLABLE : 0;
}

export function doubleByteCost(bytes: Uint8Array, charset: string, rows: Rows): number {
  let cost = 0;
  for (const character of new TextDecoder(charset).decode(bytes)) cost += characterCost(character, charset);
  const isWordByte = (at: number): boolean => isAsciiLetter(String.fromCharCode(bytes[at] ?? 0));
  let lastEnd = -1;
  for (let at = 0; at < bytes.length; at++) {
    const lead = bytes[at] as number;
    if (lead < 0x80) continue;
    if (at !== lastEnd && isWordByte(at - 1)) cost += OUT_OF_PLACE;
    if (charset === 'shift_jis' && lead > 0xa0 && lead < 0xe0) {
      cost += 7.5; // Half-width katakana, a byte each.
    } else {
      const trail = bytes[++at] ?? 0;
      const extension = trail < 0xa1 && charset !== 'shift_jis' && charset !== 'big5';
      const row = extension ? undefined : rows.find(([first, last]) => lead >= first && lead <= last);
      cost += trail < 0x40 ? IMPOSSIBLE : (row?.[2] ?? RARE_IDEOGRAPH);
    }
    if (isWordByte(at + 1)) cost += OUT_OF_PLACE;
    lastEnd = at + 1;
  }
  return cost;
}
