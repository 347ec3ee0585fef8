import type { ReadOptions } from '@tallyline/contracts';
import { memoize } from './memoize.ts';

export const MAX_NAME_LENGTH = 1000;

const ALREADY_TIDY = /^[A-Z\d][a-z\d]*(?: [A-Z\d&][a-z\d]*)*$/;

/** Control characters, soft hyphens, zero-width spaces and direction marks. The joiners stay: they change how text looks. */
const INVISIBLE = /(?!\s)[\p{Cc}\u00ad\u061c\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069]/gu;

/** Two texts that look the same must not be two names. */
export const visible = (text: string): string => text.replace(INVISIBLE, '');

/** Exports write `="007"` so that a spreadsheet keeps the text as it is. */
export const unwrapText = (cell: string): string => (cell.startsWith('="') ? cell.replace(/^="([^"]*)"$/, '$1') : cell);

/** East Asian keyboards type digits and punctuation in forms of their own. */
export const halfWidth = (text: string): string => text.replace(/[！-～]+/g, (run) => run.normalize('NFKC'));

export function normalizeName(cell: string, mode: ReadOptions['normalize']): string {
  if (mode === 'none') return cell.trim();
  if (ALREADY_TIDY.test(cell)) return cell;
  if (mode === 'fold') return visible(cell).trim().replace(/\s+/g, ' ').normalize('NFC');
  // A Turkish `İ` keeps its dot in lower case, as a mark over the `i`. It is needed only to begin a word.
  const lower = visible(cell)
    .trim()
    .toLowerCase()
    .replace(/(?<=\S)i\u0307/g, 'i');
  return lower.split(/\s+/).map(capitalise).join(' ').normalize('NFC');
}

/** A name that stands for the one above it. */
export const isDitto = (name: string): boolean => /^(?:["〃″”„]|''|-+ ?(?:"|do|〃) ?-+|同上)$/i.test(name);

/** One quote with no partner, which is neither an inch mark nor part of a Hebrew abbreviation. */
export const hasLoneQuote = (cell: string): boolean => /^[^"]*[^"\d\u05d0-\u05ea]"[^"]*$/.test(cell);

/** Equal for two normalised names that differ only in case (Turkish too), width or kind of apostrophe. */
export function foldName(name: string): string {
  if (/^[ -_a-~]*$/.test(name)) return name.toLowerCase();
  return name
    .replace(/[`´‘’‛ʼ′＇]/g, "'")
    .replace(/[\uff01-\uffee]+/g, (run) => run.normalize('NFKC'))
    .toLowerCase()
    .toUpperCase()
    .toLowerCase()
    .replaceAll('i\u0307', 'i')
    .normalize('NFC');
}

/** How headers compare: without regard to case or spacing. */
export const headerKey = memoize((text): string =>
  visible(text).trim().replace(/\s+/g, ' ').toLowerCase().normalize('NFC'),
);

/** Lower case without accents, for looking words up. */
export const fold = (text: string): string =>
  /^[ -~]*$/.test(text)
    ? text.toLowerCase()
    : text
        .toLowerCase()
        .normalize('NFD')
        .replace(/[\u0300-\u036f]/g, '')
        .normalize('NFC');

function capitalise(word: string): string {
  // The capital of the micro sign looks like an M, which is mega.
  if (/^(?:µ|μ[a-z])/.test(word)) return word;
  const [first = ''] = word;
  const upper = first.toUpperCase();
  return upper.length === first.length ? upper + word.slice(first.length) : word;
}
