/*
 * A group's key is one text, made of its parts: a name for each of the query's keys and then, with `period`, the period.
 * Parts are joined by a NUL, which sorts before any character, so keys sort as lists of their parts would.
 */

const PERIOD_DIGITS = 8;
/** Stands for period 0, so that the undated sort last. */
const UNDATED = '9'.repeat(PERIOD_DIGITS);

/** What the period adds to the end of a key. */
export const PERIOD_BYTES = 1 + PERIOD_DIGITS;

/** Under `normalize=none` a name may hold a NUL. It and the escape character become pairs that keep their order. */
const escaped = (name: string): string =>
  name.includes('\0') || name.includes('\x01')
    ? name.replaceAll('\x01', '\x01\x02').replaceAll('\0', '\x01\x01')
    : name;

const unescaped = (part: string): string =>
  part.includes('\x01') ? part.replaceAll('\x01\x01', '\0').replaceAll('\x01\x02', '\x01') : part;

export const keyOf = (parts: readonly string[]): string =>
  parts.length === 1 ? escaped(parts[0] as string) : parts.map(escaped).join('\0');

export const partsOf = (key: string): string[] =>
  key.includes('\0') ? key.split('\0').map(unescaped) : [unescaped(key)];

export const periodPart = (period: number): string =>
  period === 0 ? UNDATED : String(period).padStart(PERIOD_DIGITS, '0');

export const periodOfPart = (part: string): number | null => (part === UNDATED ? null : Number(part));
