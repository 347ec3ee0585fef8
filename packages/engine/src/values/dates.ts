import { type Day, dayOf, NO_DAY } from './days.ts';
import { asciiDigits } from './digits.ts';
import { memoize } from './memoize.ts';
import { monthOf, thaiMonthOf } from './months.ts';
import { halfWidth, visible } from './names.ts';
import { unicodePattern } from './unicode-pattern.ts';

export type DateOrder = 'dmy' | 'mdy' | 'ymd';

/** A cell read under every order. */
export interface DateCell extends Record<DateOrder, Day> {
  /** `open` if only the column can tell the order; otherwise the order in which it is written. */
  order: DateOrder | 'open';
  slashed: boolean;
}

type Form = (text: string) => RegExp;

const MAX_LENGTH = 80;
const WEEKDAY = unicodePattern(String.raw`^[\p{L}][\p{L}-]+\.?,? (?:den |le |the )?(?=\S)`);
const TIME = String.raw`(?<time>(?:[T_:]|,? (?:(?:at|um|à|-|@) )?)(?:\d{1,2}(?:[:h].*|\.\d\d.*| ?[ap]m)|\d{4}(?:\d\d)?(?:[.Z+-].*)?)|Z|[+-]\d\d:.*)?`;
const form = (date: string): Form => unicodePattern(`^${date}${TIME}$`, 'i');

const NUMERIC = form(String.raw`(\d{1,4})(?: ?([-/.]) ?| )(\d{1,2})(?: ?\2 ?| )(\d{1,4})\.?`);
const COMPACT = form(String.raw`(\d{8})(?:\d{4}|\d{6})?`);
const EAST_ASIAN = form(String.raw`(\d{4}) ?[年년] ?(\d{1,2}) ?[月월] ?(\d{1,2}) ?[日일]`);
const DAY_FIRST = form(
  String.raw`(\d{1,2})(?:st|nd|rd|th|er)?[-/. ]*(?:of |de )?([\p{L}]{3,})[-/., ]*(?:de )?(\d{4}|\d\d)(?: ?г\.?)?`,
);
const MONTH_FIRST = form(String.raw`([\p{L}]{3,})[-/. ]*(\d{1,2})(?:st|nd|rd|th)?[-/., ]+(\d{4}|\d\d)`);
const THAI = form(String.raw`(\d{1,2})[-/ ]?([\u0e01-\u0e4e.]{2,10})[-/ ]?(?:พ\.ศ\. ?)?(\d{4}|\d\d)`);
const YEAR_FIRST = form(String.raw`(\d{4})[-/. ]*([\p{L}]{3,})[-/. ]*(\d{1,2})`);

/** `Tue Aug 1 10:00:00 UTC 2023` and `10:00 01/08/2023`: a time before the end of the date. */
const EARLY_TIME = /(?:^| )\d{1,2}:\d\d(?::\d\d)?(?: ?[AP]M)?(?: [A-Z]{3,4}| [+-]\d{4})?,?(?= )/;
/** Such cells seldom repeat, but their days do. */
const ISO_MOMENT = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d$/;
const SERIAL = /^\s*(\d{5})(?:[.,]\d+)?\s*$/;

/** The calendar day as written: a time or zone after it changes nothing. Undefined if valid under no order. */
export const readDate = (cell: string): DateCell | undefined =>
  readSpelt(ISO_MOMENT.test(cell) ? cell.slice(0, 10) : cell);

const readSpelt = memoize((cell): DateCell | undefined => {
  for (const text of spellingsOf(cell)) {
    const date = matchForm(text)?.date;
    if (date && (date.dmy || date.mdy || date.ymd)) return date;
  }
  return undefined;
});

/**
 * A spreadsheet's count of days, from 1954 to 2099, left by a cell that lost its format. It looks like any other
 * number, so it is read only in a column that is known to hold dates.
 */
export function readSerialDate(cell: string): DateCell | undefined {
  const days = Number(SERIAL.exec(cell)?.[1]);
  if (!(days >= 20_000 && days <= 73_050)) return undefined;
  const date = new Date(Date.UTC(1899, 11, 30 + days));
  return settled('ymd', String(date.getUTCFullYear()), date.getUTCMonth() + 1, String(date.getUTCDate()));
}

const tidy = (cell: string): string =>
  asciiDigits(halfWidth(visible(cell)))
    .replace(/\s+/g, ' ')
    .trim()
    .replace(/^="|^'|"$/g, '');

const headOf = (cell: string): string => tidy(cell.slice(0, cell.indexOf(':') + 1 || undefined));

/** A date is read from all up to the cell's first colon or, failing that, from all of it without an early time. */
function* spellingsOf(cell: string): Iterable<string> {
  yield headOf(cell);
  if (cell.includes(':')) yield tidy(cell).replace(EARLY_TIME, '').trim();
}

/**
 * Which of a cell's digits, counted from 0, bear on its date. No form tells digits apart, so the answer holds for every
 * cell that differs only in its digits. The kernel relies on that to treat all the times of a day alike.
 */
export function digitsOfDate(cell: string): (digit: number) => boolean {
  const count = (text: string): number => text.replace(/\D/g, '').length;
  const [inHead = 0, inRest = 0] = Array.from(spellingsOf(cell), (text) => {
    const { match } = matchForm(text) ?? {};
    return count(match?.[0] ?? '') - count(match?.groups?.time ?? '');
  });
  const early = EARLY_TIME.exec(tidy(cell));
  const [timeAt, timeDigits] = early ? [count(early.input.slice(0, early.index)), count(early[0])] : [0, 0];
  const leading = Math.max(inHead, Math.min(inRest, timeAt), SERIAL.test(cell) ? 5 : 0);
  return (digit) => digit < leading || (digit >= timeAt + timeDigits && digit < inRest + timeDigits);
}

type Fields = (string | undefined)[];

const FORMS: [Form, (fields: Fields) => DateCell | undefined][] = [
  [NUMERIC, ([, first = '', mark, second, third = '']) => fromFields(first, Number(second), third, mark === '/')],
  [COMPACT, ([, digits = '']) => fromCompact(digits)],
  [EAST_ASIAN, ([, year, month, day]) => settled('ymd', year, Number(month), day)],
  // Beside a Thai month, a year of two digits is Buddhist too.
  [THAI, ([, day, month = '', year]) => settled('dmy', year?.padStart(4, '25'), thaiMonthOf(month), day)],
  [DAY_FIRST, ([, day, month = '', year]) => settled('dmy', year, monthOf(month), day)],
  [MONTH_FIRST, ([, month = '', day, year]) => settled('mdy', year, monthOf(month), day)],
  [YEAR_FIRST, ([, year, month = '', day]) => settled('ymd', year, monthOf(month), day)],
];

/** The first form that the text has, as it is or without a weekday before it. */
function matchForm(text: string): { match: RegExpExecArray; date: DateCell | undefined } | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  for (const spelling of new Set([text, text.replace(WEEKDAY(text), '')])) {
    for (const [pattern, read] of FORMS) {
      const match = pattern(text).exec(spelling);
      if (match) return { match, date: read(match) };
    }
  }
  return undefined;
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

/** Two-digit years run from 1969 to 2068, as in POSIX. Those from 2484 to 2642 are Buddhist, as Thailand counts. */
function yearOf(digits: string): number {
  const year = Number(digits);
  if (year >= 2484 && year <= 2642) return year - 543;
  if (digits.length !== 2) return year;
  return year + (year < 69 ? 2000 : 1900);
}
