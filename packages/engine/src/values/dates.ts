import { type Day, dayOf, NO_DAY } from './days.ts';
import { monthOf } from './months.ts';
import { halfWidth, visible } from './names.ts';

export type DateOrder = 'dmy' | 'mdy' | 'ymd';

/** A cell read under every order. */
export interface DateCell extends Record<DateOrder, Day> {
  /** `open` if only the column can tell the order; otherwise the order in which it is written. */
  order: DateOrder | 'open';
  slashed: boolean;
}

const MAX_LENGTH = 80;
const WEEKDAY = /^\p{L}[\p{L}-]+\.?,? (?:den |le |the )?(?=\S)/u;
const TIME = String.raw`(?:(?:[T_:]|,? (?:(?:at|um|à|-|@) )?)(?:\d{1,2}(?:[:h].*|\.\d\d.*| ?[ap]m)|\d{4}(?:\d\d)?(?:[.Z+-].*)?)|Z|[+-]\d\d:.*)?`;
const form = (date: string): RegExp => new RegExp(`^${date}${TIME}$`, 'iu');

const NUMERIC = form(String.raw`(\d{1,4})(?: ?([-/.]) ?| )(\d{1,2})(?: ?\2 ?| )(\d{1,4})\.?`);
const COMPACT = form(String.raw`(\d{8})(?:\d{4}|\d{6})?`);
const EAST_ASIAN = form(String.raw`(\d{4}) ?[年년] ?(\d{1,2}) ?[月월] ?(\d{1,2}) ?[日일]`);
const DAY_FIRST = form(
  String.raw`(\d{1,2})(?:st|nd|rd|th|er)?[-/. ]*(?:of |de )?(\p{L}{3,})[-/., ]*(?:de )?(\d{4}|\d\d)(?: ?г\.?)?`,
);
const MONTH_FIRST = form(String.raw`(\p{L}{3,})[-/. ]*(\d{1,2})(?:st|nd|rd|th)?[-/., ]+(\d{4}|\d\d)`);
const YEAR_FIRST = form(String.raw`(\d{4})[-/. ]*(\p{L}{3,})[-/. ]*(\d{1,2})`);

/** `Tue Aug 1 10:00:00 UTC 2023` and `10:00 01/08/2023`: a time before the end of the date. */
const EARLY_TIME = /(?:^| )\d{1,2}:\d\d(?::\d\d)?(?: ?[AP]M)?(?: [A-Z]{3,4}| [+-]\d{4})?,?(?= )/;

/** The calendar day as written: a time or zone after it changes nothing. Undefined if valid under no order. */
export function readDate(cell: string): DateCell | undefined {
  return readDateHead(cell) ?? (cell.includes(':') ? readTidy(tidy(cell).replace(EARLY_TIME, '').trim()) : undefined);
}

/**
 * A spreadsheet's count of days, from 1954 to 2099, left by a cell that lost its format. It looks like any other
 * number, so it is read only in a column that is known to hold dates.
 */
export function readSerialDate(cell: string): DateCell | undefined {
  const days = Number(/^\s*(\d{5})(?:[.,]\d+)?\s*$/.exec(cell)?.[1]);
  if (!(days >= 20_000 && days <= 73_050)) return undefined;
  const date = new Date(Date.UTC(1899, 11, 30 + days));
  return settled('ymd', String(date.getUTCFullYear()), date.getUTCMonth() + 1, String(date.getUTCDate()));
}

/** Reads no further than the first colon, so that the kernel can treat all times within an hour alike. */
export function readDateHead(cell: string): DateCell | undefined {
  const colon = cell.indexOf(':');
  return readTidy(tidy(colon < 0 ? cell : cell.slice(0, colon + 1)));
}

const tidy = (cell: string): string =>
  halfWidth(visible(cell))
    .replace(/\s+/g, ' ')
    .trim()
    .replace(/^="|^'|"$/g, '');

function readTidy(text: string): DateCell | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const date = readForm(text) ?? readForm(text.replace(WEEKDAY, ''));
  return date && (date.dmy || date.mdy || date.ymd) ? date : undefined;
}

function readForm(text: string): DateCell | undefined {
  let match = NUMERIC.exec(text);
  if (match) return fromFields(match[1] as string, Number(match[3]), match[4] as string, match[2] === '/');
  match = COMPACT.exec(text);
  if (match) return fromCompact(match[1] as string);
  match = EAST_ASIAN.exec(text);
  if (match) return settled('ymd', match[1], Number(match[2]), match[3]);
  match = DAY_FIRST.exec(text);
  if (match) return settled('dmy', match[3], monthOf(match[2] as string), match[1]);
  match = MONTH_FIRST.exec(text);
  if (match) return settled('mdy', match[3], monthOf(match[1] as string), match[2]);
  match = YEAR_FIRST.exec(text);
  return match ? settled('ymd', match[1], monthOf(match[2] as string), match[3]) : undefined;
}

function fromFields(first: string, second: number, third: string, slashed: boolean): DateCell | undefined {
  if (first.length > 2) return third.length > 2 ? undefined : settled('ymd', first, second, third);
  return {
    dmy: dayOf(yearOf(third), second, Number(first)),
    mdy: dayOf(yearOf(third), Number(first), second),
    ymd: third.length > 2 ? NO_DAY : dayOf(yearOf(first), second, Number(third)),
    order: 'open',
    slashed,
  };
}

/** No month is 19 or 20, so the century's place tells `20230801` from `01082023`. */
function fromCompact(digits: string): DateCell | undefined {
  if (/^....(19|20)/.test(digits)) {
    return fromFields(digits.slice(0, 2), Number(digits.slice(2, 4)), digits.slice(4), false);
  }
  if (!/^(19|20)/.test(digits)) return undefined;
  return settled('ymd', digits.slice(0, 4), Number(digits.slice(4, 6)), digits.slice(6));
}

function settled(order: DateOrder, year: string | undefined, month: number, date: string | undefined): DateCell {
  const day = dayOf(yearOf(year as string), month, Number(date));
  return { dmy: day, mdy: day, ymd: day, order, slashed: false };
}

/** Two-digit years run from 1969 to 2068, as in POSIX. */
function yearOf(digits: string): number {
  const year = Number(digits);
  if (digits.length !== 2) return year;
  return year + (year < 69 ? 2000 : 1900);
}
