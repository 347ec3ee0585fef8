import { type Decimal, decimalOf, formatDecimal, MAX_DIGITS } from '@tallyline/contracts/decimal';
import { currencyOf } from './currencies.ts';
import { asciiDigits } from './digits.ts';
import { halfWidth, visible } from './names.ts';
import { unicodePattern } from './unicode-pattern.ts';

export type DecimalMark = '.' | ',';

export interface Digits {
  whole: string;
  fraction: string;
}

/**
 * A cell read under both decimal marks. Only the first digit's being zero, and an exponent, bear on how it is read:
 * the kernel relies on that to treat all cells of one shape alike.
 */
export interface NumberCell {
  '.': Digits | undefined;
  ',': Digits | undefined;
  negative: boolean;
  exponent: number | undefined;
  currency: string | undefined;
}

const MAX_LENGTH = 120;
/** A double holds so many exactly, and a BigInt is made far sooner from one than from text. */
const SAFE_DIGITS = 15;
/** Arabic and Hebrew put a mark between the letters of one. */
const ABBREVIATION = String.raw`[\u05d0-\u064a][."״][\u05d0-\u064a]`;
const CURRENCY = String.raw`((?:[SB]/|${ABBREVIATION}|[\p{L}\p{M}\p{Sc}]{1,7}(?<![\p{Sc}]))\.?|[A-Z]{0,3}[\p{Sc}]|\\)?`;
const FIGURE = String.raw`([.,]?\d(?:[\d.,' ]*\d)?[.,]?)(?:[eE]([-+]?\d{1,3}))?`;
const MONEY = unicodePattern(`^([-+( ]*)${CURRENCY}([-+( ]*)${FIGURE}([-+) ]*)${CURRENCY}([-+) ]*)$`);
const DASH = unicodePattern(`^${CURRENCY} ?- ?${CURRENCY}$`);
/** The commonest amounts, which need none of the above. */
const PLAIN = /^(-?)(\d{1,30})\.(\d\d?)$/;
const ALREADY_TIDY = /^-?[\w.,$£€]+(?: [\w.,$£€]+)?$/;
const NEGATIVE = new Set(['-#', '#-', '(#)']);
const POSITIVE = new Set(['#', '+#']);
const GROUPED = {
  '.': /^[1-9](?:\d{0,2}([, '])\d{3}(?:\1\d{3})*|\d?(?:,\d\d)+,\d{3})$/,
  ',': /^[1-9]\d{0,2}([. '])\d{3}(?:\1\d{3})*$/,
};

/** Undefined if the text is no number under either mark. */
export function readNumber(cell: string): NumberCell | undefined {
  if (/^\d+$/.test(cell)) return wholeNumber(cell, undefined);
  const plain = PLAIN.exec(cell);
  if (plain) {
    const digits = { whole: plain[2] as string, fraction: plain[3] as string };
    return { '.': digits, ',': undefined, negative: plain[1] === '-', exponent: undefined, currency: undefined };
  }
  const text = tidy(cell);
  if (text.length > MAX_LENGTH) return undefined;

  // A triangle or `(-)` alone is a symbol, not the dash that stands for zero.
  const dash = !text.includes('-') || /[△▲(]/.test(cell) ? null : DASH(text).exec(text);
  if (dash) return currenciesAreKnown(dash[1], dash[2]) ? wholeNumber('', pickCurrency(dash[1], dash[2])) : undefined;

  const [, lead, before, open, figure, exponent, close, after, trail] = MONEY(text).exec(text) ?? [];
  if (figure === undefined || !currenciesAreKnown(before, after)) return undefined;
  const signs = `${lead}${open}#${close}${trail}`.replaceAll(' ', '');
  // A ledger writes `12.50+`, but `1,000+` means at least that many.
  const ledgerPlus = signs === '#+' && /[.,]\d\d$/.test(figure);
  if (!NEGATIVE.has(signs) && !POSITIVE.has(signs) && !ledgerPlus) return undefined;

  const number: NumberCell = {
    '.': digitsOf(figure, '.', exponent === undefined),
    ',': digitsOf(figure, ',', exponent === undefined),
    negative: NEGATIVE.has(signs),
    exponent: exponent === undefined ? undefined : Number(exponent),
    currency: pickCurrency(before, after),
  };
  return number['.'] || number[','] ? number : undefined;
}

/** Undefined if it takes more than 38 digits. */
export function decimalFrom({ negative, exponent = 0 }: NumberCell, { whole, fraction }: Digits): Decimal | undefined {
  if (exponent === 0 && whole.length + fraction.length <= SAFE_DIGITS) {
    const units = Number(whole + fraction);
    return decimalOf(BigInt(negative ? -units : units), fraction.length);
  }
  const digits = (whole + fraction).replace(/^0+/, '');
  if (digits === '') return 0n;
  let length = digits.length;
  while (digits[length - 1] === '0') length--;
  const scale = fraction.length - exponent - (digits.length - length);
  if (Math.max(length, scale, length - scale) > MAX_DIGITS) return undefined;
  const amount = decimalOf(BigInt(digits.slice(0, length)), scale);
  return negative ? -amount : amount;
}

/** The cell's number as a plain decimal that keeps its trailing zeros, which show how it was rounded. */
export function plainFigure(cell: string, mark: DecimalMark): string | null {
  const number = readNumber(cell);
  const digits = number?.[mark];
  const value = number && digits && decimalFrom(number, digits);
  if (!number || !digits || value === undefined) return null;
  const [whole, fraction = ''] = formatDecimal(value).split('.');
  const places = Math.min(digits.fraction.length - (number.exponent ?? 0), MAX_DIGITS);
  return places > 0 ? `${whole}.${fraction.padEnd(places, '0')}` : (whole as string);
}

function tidy(cell: string): string {
  if (ALREADY_TIDY.test(cell)) return cell;
  return asciiDigits(halfWidth(visible(cell)))
    .replace(/\s+/g, ' ')
    .trim()
    .replace(/^="(.*)"$|^'/, '$1') // how exports stop Excel from reformatting a value
    .replace(/[−–—‐‑‒﹣]|^[△▲]|\(-\)/g, '-') // the triangles are Japanese, and `(-)` is Indian
    .replace(/^<(.*)>$/, '($1)')
    .replace(/[’ʼ٬]/g, "'")
    .replace(/٫/g, '.')
    .replace(/،/g, ',')
    .replace(/(?<=\d) ?\/[-=](?=\)?$)/, '') // `200/-` is two hundred and no paise or cents
    .replace(/(?<=\d[.,])--?(?=\D{0,10}$)/, ''); // `12,-` is twelve and no cents
}

function digitsOf(figure: string, mark: DecimalMark, mayGroup: boolean): Digits | undefined {
  const [whole = '', fraction = '', extra] = figure.split(mark);
  if (extra !== undefined || /\D/.test(fraction)) return undefined;
  if (!/\D/.test(whole)) return { whole, fraction };
  return mayGroup && GROUPED[mark].test(whole) ? { whole: whole.replace(/\D/g, ''), fraction } : undefined;
}

function wholeNumber(whole: string, currency: string | undefined): NumberCell {
  const digits = { whole, fraction: '' };
  return { '.': digits, ',': digits, negative: false, exponent: undefined, currency };
}

const currenciesAreKnown = (...texts: (string | undefined)[]): boolean =>
  texts.every((text) => text === undefined || currencyOf(text) !== undefined);

/** In `$12 CAD` the longer spelling says more. */
function pickCurrency(before = '', after = ''): string | undefined {
  const text = after.length > before.length ? after : before;
  return text === '' ? undefined : currencyOf(text);
}
