// Writes values as the text of CSV cells. Each function returns where its text ends.
import { wordDouble } from './host';
import {
  BARE_TEXT,
  DATE,
  DAY,
  DAY_SLOT_BYTES,
  DAY_SLOTS,
  DOUBLE,
  INT32,
  INT64,
  NUMBER,
  TEXT,
  TIME,
  UINT32,
  UINT64,
} from './layout';
import { copy } from './lines';

const QUOTE: u8 = 0x22;
const MINUS: u8 = 0x2d;
const POINT: u8 = 0x2e;
const COLON: u8 = 0x3a;
const ZERO: u32 = 0x30;
const DAY_SECONDS: i64 = 86_400;
/** 0000-01-01 and 9999-12-31, counted from 1970. */
const FIRST_DAY: i64 = -719_528;
const LAST_DAY: i64 = 2_932_896;

/** Of the last call of `word`: where the values that it read end, and the length of the longest text. */
export let valuesEnd: usize = 0;
export let longestText: usize = 0;

/**
 * Words null and `count` values, and lists their bounds. `places` is a number's scale, or that of the seconds in a moment. Says
 * whether there were so many before `end`.
 */
export function word(
  storage: i32,
  meaning: i32,
  places: i32,
  from: usize,
  end: usize,
  count: u32,
  bounds: usize,
  to: usize,
  suffix: usize,
  suffixLength: usize,
): bool {
  const size: usize = storage < INT64 ? 4 : 8;
  let second: i64 = 1;
  for (let place = 0; meaning !== NUMBER && place < places; place++) second *= 10;
  let longest = suffixLength;
  store<u32>(bounds - 4, to);
  to = copy(to, suffix, suffixLength);
  store<u32>(bounds, to);
  for (const last = bounds + 4 * count; bounds < last; bounds += 4, from += size) {
    if (size > end - from) return false;
    const start = to;
    if (storage <= BARE_TEXT) {
      const length = load<usize>(from);
      if (length > end - from - size) return false;
      to = storage === TEXT ? wordText(to, from + size, length) : copy(to, from + size, length);
      from += length;
    } else if (storage === DOUBLE) to = wordAmount(to, load<f64>(from));
    else {
      const value =
        storage === INT32 ? <i64>load<i32>(from) : storage === UINT32 ? <i64>load<u32>(from) : load<i64>(from);
      if (meaning === NUMBER) to = wordDecimal(to, value, storage !== UINT64, places);
      else to = meaning === DATE ? wordDay(to, value) : wordMoment(to, value, second, meaning);
    }
    v128.store(to, v128.load(suffix));
    to += suffixLength;
    store<u32>(bounds, to, 4);
    longest = max(longest, to - start);
  }
  valuesEnd = from;
  longestText = longest;
  return true;
}

/** Quoted if it must be, or if it has a point and so might pass for a stored number. */
function wordText(to: usize, from: usize, length: usize): usize {
  let marks: u32 = 0;
  for (let at: usize = 0; at < length; at += 16) {
    const bytes = v128.load(from + at);
    const signs = v128.or(v128.or(equal(bytes, QUOTE), equal(bytes, POINT)), equal(bytes, 0x2c));
    const found = i8x16.bitmask(v128.or(signs, v128.or(equal(bytes, 0x0a), equal(bytes, 0x0d))));
    marks |= found & ((1 << (<i32>min(length - at, 16))) - 1);
  }
  if (marks === 0) return inline.always(copy(to, from, length));
  store<u8>(to++, QUOTE);
  for (let at = from; at < from + length; at++) {
    store<u8>(to++, load<u8>(at));
    if (load<u8>(at) === QUOTE) store<u8>(to++, QUOTE);
  }
  store<u8>(to, QUOTE);
  return to + 1;
}

function equal(bytes: v128, byte: u8): v128 {
  return i8x16.eq(bytes, i8x16.splat(byte));
}

/** `units` over ten to the power of `scale`, with that many places. */
function wordDecimal(to: usize, units: i64, isSigned: bool, scale: i32): usize {
  const isNegative = isSigned && units < 0;
  store<u8>(to, MINUS);
  to += <usize>isNegative;
  let rest = <u64>(isNegative ? -units : units);
  // The bits give the number of digits to within one. A leading zero is then written over.
  const digits = max((((64 - <i32>clz(rest)) * 1233) >> 12) + 1, scale + 1);
  const end = to + digits + <usize>(scale > 0);
  const point = scale > 0 ? end - 1 - scale : 0;
  for (let at = end - 1; at >= to; at--) {
    if (at === point) store<u8>(at--, POINT);
    const next = rest >>> 32 === 0 ? (rest * 0xcccc_cccd) >>> 35 : rest / 10;
    store<u8>(at, ZERO + <u32>(rest - 10 * next));
    rest = next;
  }
  if (digits === scale + 1 || load<u8>(to) !== ZERO) return end;
  return inline.always(copy(to, to + 1, end - to - 1));
}

/** The shortest decimal that gives the same double back. Most amounts have two places, and need no search for it. */
function wordAmount(to: usize, value: f64): usize {
  const rounded = nearest(value * 100);
  if (rounded / 100 !== value || abs(rounded) > 0x7fffffff) return wordDouble(to, value);
  const cents = <i32>rounded;
  if (cents % 10 !== 0) return wordDecimal(to, cents, true, 2);
  return cents % 100 !== 0 ? wordDecimal(to, cents / 10, true, 1) : wordDecimal(to, cents / 100, true, 0);
}

/** In UTC. `second` is how many ticks make one. */
function wordMoment(to: usize, ticks: i64, second: i64, meaning: i32): usize {
  const ticksInDay = DAY_SECONDS * second;
  let day = ticks / ticksInDay;
  if (day * ticksInDay > ticks) day--;
  if (meaning === DAY) return wordDay(to, day);
  if (meaning !== TIME) {
    to = wordDay(to, day);
    store<u8>(to++, 0x20);
  }
  const seconds = <u32>((ticks - day * ticksInDay) / second);
  wordPair(to, seconds / 3600, COLON);
  wordPair(to + 3, (seconds / 60) % 60, COLON);
  wordPair(to + 6, seconds % 60, 0);
  return to + 8;
}

/** Two digits, and the byte after them. */
function wordPair(to: usize, value: u32, after: u8): void {
  store<u8>(to, ZERO + value / 10);
  store<u8>(to, ZERO + (value % 10), 1);
  store<u8>(to, after, 2);
}

function wordDay(to: usize, day: i64): usize {
  if (day < FIRST_DAY || day > LAST_DAY) {
    memory.fill(to, 0x3f, 10);
    store<u8>(to, MINUS, 4);
    store<u8>(to, MINUS, 7);
    return to + 10;
  }
  const slot = DAY_SLOT_BYTES * (<i32>day & (DAY_SLOTS - 1));
  if (load<u8>(slot) === 0 || load<i32>(slot, 12) !== <i32>day) fillDaySlot(slot, <i32>day);
  v128.store(to, v128.load(slot));
  return to + 10;
}

/** Years are counted from March, so that a leap day comes last, and from 400 BC, so that none is negative. */
function fillDaySlot(slot: usize, day: i32): void {
  const days = day + 719_468 + 146_097;
  const centuries = (4 * days + 3) / 146_097;
  const inCentury = days - (146_097 * centuries) / 4;
  const years = (4 * inCentury + 3) / 1461;
  const inYear = inCentury - (1461 * years) / 4;
  const months = (5 * inYear + 2) / 153;
  const year = 100 * centuries + years - 400 + <i32>(months >= 10);
  wordPair(slot, year / 100, 0);
  wordPair(slot + 2, year % 100, MINUS);
  wordPair(slot + 5, ((months + 2) % 12) + 1, MINUS);
  wordPair(slot + 8, inYear - (153 * months + 2) / 5 + 1, 0);
  store<i32>(slot, day, 12);
}
