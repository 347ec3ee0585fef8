// Signed integers of up to 38 digits, for the values that 64 bits cannot hold. WebAssembly returns one value at a time,
// so the operations work on an accumulator, `low` and `high`. Each returns false if the result would have more digits.
import { WIDE } from './layout';
import { HIGHS, TAGS } from './program';

export let low: u64 = 0;
export let high: i64 = 0;

/** The high half of 10^38. Refusing all that reach it refuses a few that would fit, which the reader then takes. */
const HIGH_LIMIT: u64 = ((<u64>0x4b3b_4ca8) << 32) | 0x5a86_c47a;
const LOW_BITS: u64 = 0xffff_ffff;

export function setWide(newLow: u64, newHigh: i64): void {
  low = newLow;
  high = newHigh;
}

export function highOf(register: usize, row: usize): i64 {
  const isWide = load<u32>(register + row, TAGS) & WIDE;
  return isWide ? load<i64>(register + 2 * row, HIGHS) : load<i64>(register + 2 * row) >> 63;
}

export function loadWide(register: usize, row: usize): void {
  setWide(load<u64>(register + 2 * row), highOf(register, row));
}

/** The least 64-bit integer counts as wide, so that any other can be negated. */
export function storeWide(register: usize, row: usize, scale: u32): void {
  const isWide = high !== <i64>low >> 63 || <i64>low === i64.MIN_VALUE;
  store<u64>(register + 2 * row, low);
  store<i64>(register + 2 * row, high, HIGHS);
  store<u32>(register + row, isWide ? scale | WIDE : scale, TAGS);
}

export function negateWide(): void {
  setWide(-low, ~high + <i64>(low === 0));
}

/** Two numbers of 38 digits that overflow 128 bits wrap round to one that is past the limit too. */
export function addWide(otherLow: u64, otherHigh: i64): bool {
  const sum = low + otherLow;
  setWide(sum, high + otherHigh + <i64>(sum < otherLow));
  return <u64>(high ^ (high >> 63)) < HIGH_LIMIT - 1;
}

/** The high half of the product. */
function multiplyHigh(a: u64, b: u64): u64 {
  const middle = (a >> 32) * (b & LOW_BITS) + (((a & LOW_BITS) * (b & LOW_BITS)) >> 32);
  const other = (a & LOW_BITS) * (b >> 32) + (middle & LOW_BITS);
  return (a >> 32) * (b >> 32) + (middle >> 32) + (other >> 32);
}

export function multiplyWide(otherLow: u64, otherHigh: i64): bool {
  const isNegative = (high ^ otherHigh) < 0;
  if (high < 0) negateWide();
  const aLow = low;
  const aHigh = <u64>high;
  setWide(otherLow, otherHigh);
  if (high < 0) negateWide();
  if (aHigh !== 0 && high !== 0) return false;

  // One of the two has a high half at most, and that meets the low half of the other.
  const upper = aHigh | <u64>high;
  const factor = aHigh !== 0 ? low : aLow;
  if (upper !== 0 && (multiplyHigh(upper, factor) !== 0 || upper * factor >= HIGH_LIMIT)) return false;
  const carried = multiplyHigh(aLow, low);
  if (carried >= HIGH_LIMIT - upper * factor) return false;
  setWide(aLow * low, carried + upper * factor);
  if (isNegative) negateWide();
  return true;
}

/** Multiplies by a power of ten. */
export function scaleWide(zeros: i32): bool {
  for (let left = zeros; left > 0; ) {
    let power: u64 = 1;
    for (; left > 0 && power < 1_000_000_000_000_000_000; left--) power *= 10;
    if (!multiplyWide(power, 0)) return false;
  }
  return true;
}
