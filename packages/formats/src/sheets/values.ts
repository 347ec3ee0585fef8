const DAY_SECONDS = 86_400;
/** Serial numbers of 1970-01-01 in the two date systems. */
const UNIX_DAY_1900 = 25_569;
const UNIX_DAY_1904 = 24_107;
const LAST_UNIX_DAY = Date.UTC(9999, 11, 31) / 1000 / DAY_SECONDS;

const ALREADY_PLAIN = /^(?:0|-?(?:[1-9]\d*|0(?=\.))(?:\.\d*[1-9])?)$/;
const STORED_NUMBER = /^\s*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?\s*$/i;

const FRACTIONS = Array.from({ length: 100 }, (_, cents) => String(cents / 100).slice(1));

/** A stored number as Excel shows it: to 15 significant digits, which drops binary noise, and with no exponent. */
export function plainNumber(stored: string): string | undefined {
  if (stored.length <= 15 && ALREADY_PLAIN.test(stored)) return stored;
  const value = STORED_NUMBER.test(stored) ? Number(stored) : Number.NaN;
  if (!Number.isFinite(value)) return undefined;
  // Most amounts have two places, and need no search for their shortest form.
  const cents = Math.round(value * 100);
  if (cents > 0 && cents < 2 ** 31 && cents / 100 === value) return `${(cents / 100) | 0}${FRACTIONS[cents % 100]}`;
  const shortest = String(value);
  if (shortest.length <= 15 && !shortest.includes('e')) return shortest;
  const [mantissa, exponent] = Math.abs(value).toExponential(14).split('e') as [string, string];
  const digits = mantissa.replace('.', '').replace(/0+$/, '');
  const point = Number(exponent) + 1;
  const sign = value < 0 ? '-' : '';
  if (point <= 0) return `${sign}0.${'0'.repeat(-point)}${digits}`;
  return (
    sign + (point < digits.length ? `${digits.slice(0, point)}.${digits.slice(point)}` : digits.padEnd(point, '0'))
  );
}

const TWO_DIGITS = Array.from({ length: 60 }, (_, value) => String(value).padStart(2, '0'));
const twoDigits = (value: number): string => TWO_DIGITS[Math.floor(value)] ?? String(Math.floor(value));

const MAX_KNOWN_DAYS = 1 << 14;
const knownDays = new Map<number, string>();

function isoDay(unixDay: number): string {
  let text = knownDays.get(unixDay);
  if (text === undefined) {
    if (knownDays.size === MAX_KNOWN_DAYS) knownDays.clear();
    text = new Date(unixDay * DAY_SECONDS * 1000).toISOString().slice(0, 10);
    knownDays.set(unixDay, text);
  }
  return text;
}

/** Hours go past 24 in a length of time. */
export function isoTime(days: number): string | undefined {
  if (!(days >= 0 && days < LAST_UNIX_DAY)) return undefined;
  const seconds = Math.round(days * DAY_SECONDS);
  return `${twoDigits(seconds / 3600)}:${twoDigits((seconds / 60) % 60)}:${twoDigits(seconds % 60)}`;
}

const DAY_MINUTES = 1440;
/** Such as `T09:05:`, by the minute of the day. */
const MINUTES = new Array<string | undefined>(DAY_MINUTES).fill(undefined);

export function isoDate(serial: number, date1904: boolean): string | undefined {
  const seconds = Math.round(serial * DAY_SECONDS);
  const day = Math.floor(seconds / DAY_SECONDS);
  // The 1900 system counts a 29 February 1900 that never was.
  const unixDay = date1904 ? day - UNIX_DAY_1904 : day - UNIX_DAY_1900 + Number(day < 60);
  if (!(day >= (date1904 ? 0 : 1) && unixDay <= LAST_UNIX_DAY)) return undefined;
  const text = isoDay(unixDay);
  const time = seconds % DAY_SECONDS;
  if (time === 0) return text;
  const minute = (time / 60) | 0;
  MINUTES[minute] ??= `T${isoTime(minute / DAY_MINUTES)?.slice(0, -2)}`;
  return text + MINUTES[minute] + TWO_DIGITS[time - 60 * minute];
}

/** `C7` is in column 2. */
export function columnOf(reference = ''): number | undefined {
  let column = 0;
  for (let at = 0; at < reference.length && reference.charCodeAt(at) >= 0x41; at++) {
    column = column * 26 + (reference.charCodeAt(at) & 0x1f);
  }
  return column > 0 ? column - 1 : undefined;
}

/** Column 2 is `C`. */
export const lettersOf = (column: number): string =>
  (column < 26 ? '' : lettersOf(Math.floor(column / 26) - 1)) + String.fromCharCode(0x41 + (column % 26));

/** A copy of a slice which, if it were kept, would hold its whole piece of the file in memory. */
export const detached = (slice: string): string => ` ${slice}`.slice(1);

/** A date and time in ISO's form, as a workbook's reader gives it: with no fraction, and with no time at midnight. */
export const isoMoment = (text: string): string => text.replace(/\.\d+$/, '').replace(/T00:00:00$/, '');
