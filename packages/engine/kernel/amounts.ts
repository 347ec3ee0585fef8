// Numbers are read by shape: `-1,234.50 €` and `-9,876.00 €` are alike once their digits are masked, and the host has
// said for each shape where the digits go.
import { PAYLOAD, SHAPES, SHUFFLES } from './layout';
import { find, highKey, INLINE_KEY, lowKey, metaOf } from './table';

/** Asks the host to take a name's sums, which are near overflow. */
declare function spill(entry: usize): void;

const ZERO: u8 = 0x30;
/** Fractions are summed in units of 10^-16. */
const ONE: i64 = 10_000_000_000_000_000;

function digitLanes(bytes: v128): v128 {
  return i8x16.gt_s(i8x16.splat(-118), i8x16.add(bytes, i8x16.splat(<i8>(128 - ZERO))));
}

function maskDigits(bytes: v128, digits: v128): v128 {
  return v128.andnot(bytes, v128.and(digits, i8x16.splat(0x0f)));
}

/** The entry for a cell's shape, or 0 if the cell is too long. A leading zero makes another shape: `0,234`. */
export function findShape(start: usize, end: usize): usize {
  const length = end - start;
  if (length > INLINE_KEY) return 0;
  const low = lowKey(start, length);
  const lowDigits = digitLanes(low);
  let digitBits = i8x16.bitmask(lowDigits);
  let high = i64x2.splat(0);
  if (length > 16) {
    high = highKey(start, length);
    digitBits |= i8x16.bitmask(digitLanes(high)) << 16;
    high = maskDigits(high, digitLanes(high));
  }
  const leadingZero = <u32>(load<u8>(start + ctz(digitBits)) === ZERO);
  return inline.always(find(SHAPES, maskDigits(low, lowDigits), high, metaOf(length, leadingZero), start, end));
}

/** Sixteen digits as four numbers of four digits each. */
function quads(digits: v128): v128 {
  const pairs = i16x8.shr_u(i16x8.mul(digits, i16x8.splat(10 * 256 + 1)), 8);
  return i32x4.dot_i16x8_s(pairs, i32x4.splat((1 << 16) | 100));
}

/** Adds the cell's whole and fraction to the name's two sums. */
export function addAmount(name: usize, shape: usize, start: usize, end: usize): void {
  const low = v128.and(v128.load(start), i8x16.splat(0x0f));
  let whole = i8x16.swizzle(low, v128.load(shape, SHUFFLES));
  let fraction = i8x16.swizzle(low, v128.load(shape, SHUFFLES + 16));
  if (end - start > 16) {
    const high = v128.and(v128.load(start, 16), i8x16.splat(0x0f));
    whole = v128.or(whole, i8x16.swizzle(high, v128.load(shape, SHUFFLES + 32)));
    fraction = v128.or(fraction, i8x16.swizzle(high, v128.load(shape, SHUFFLES + 48)));
  }
  const eights = i32x4.dot_i16x8_s(
    i16x8.narrow_i32x4_u(quads(whole), quads(fraction)),
    i32x4.splat((1 << 16) | 10_000),
  );
  const sign = load<i64>(shape, PAYLOAD);
  const wholeSum = load<i64>(name, PAYLOAD) + sign * joinEights(i64x2.extract_lane(eights, 0));
  const fractionSum = load<i64>(name, PAYLOAD + 8) + sign * joinEights(i64x2.extract_lane(eights, 1));
  store<i64>(name, wholeSum, PAYLOAD);
  store<i64>(name, fractionSum, PAYLOAD + 8);
  if (nearOverflow(wholeSum) | nearOverflow(fractionSum)) carry(name);
}

function joinEights(pair: i64): i64 {
  return <i64>(<u32>pair) * 100_000_000 + (pair >>> 32);
}

function nearOverflow(sum: i64): i32 {
  return <i32>(sum + (1 << 62) < 0);
}

function carry(name: usize): void {
  const fraction = load<i64>(name, PAYLOAD + 8);
  const whole = load<i64>(name, PAYLOAD) + fraction / ONE;
  store<i64>(name, whole, PAYLOAD);
  store<i64>(name, fraction % ONE, PAYLOAD + 8);
  if (nearOverflow(whole)) spill(name);
}
