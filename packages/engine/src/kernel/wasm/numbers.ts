// Reads an input's cells into its register. A cell's shape says where its digits are, and gives it a sign and a scale.
// Most cells need no lookup, as they have the shape of the last cell with their length and first byte.
import { defineNumber } from './host';
import {
  ADDED_ZEROS,
  DIGIT_BITS,
  FLAGS,
  HITS,
  LONGEST_SHAPE,
  LOWEST,
  NEGATIVE,
  REFINE,
  SHAPE_TAG,
  SHORT_NUMBER,
  SHUFFLE,
  SPANS,
  WEIGHTS,
} from './layout';
import { Column, inputColumn, LIKELY_SHAPES_BYTES, TAGS } from './program';
import { addFlags, endOf, slotBefore, startOf, stride } from './rows';
import { asciiLength, withAsciiDigits } from './scripts';
import { origin } from './separators';
import { findRefined, findShape } from './shapes';
import { find, isNew } from './table';
import { LOW_NIBBLES, MYRIADS, TENS } from './vectors';
import { addWide, negateWide, scaleWide, setWide, storeWide } from './wide';

/** So many digits always fit 63 bits. */
const NARROW_DIGITS = 18;

export function readNumbers(input: u32, first: usize, rows: usize): void {
  const column = inputColumn(input);
  for (let row = first; row < rows; row += 4) {
    row = listLikelyNumbers(input, row, rows);
    if (row === rows) return;
    const written = startOf(row, column.offset);
    const start = withAsciiDigits(written, endOf(row, column.offset) - written + 1);
    const length = asciiLength;
    const shape = findNumberShape(column, input, start, length);
    if (load<u32>(shape, FLAGS) & SHORT_NUMBER) store<u32>(column.likelyShapes + likelySlot(start - 1, length), shape);
    setShape(column.entries, row, shape);
    readDigits(shape, start);
    storeWide(column.register, row, load<u32>(shape, SHAPE_TAG));
  }
}

/** The bytes follow `before`, and their `length` counts the separator. */
export function likelySlot(before: usize, length: usize): usize {
  return ((length << 10) + ((<usize>load<u8>(before, 1)) << 2)) & (LIKELY_SHAPES_BYTES - 1);
}

/** The separator is compared too, so a cell of another length never fits. */
export function fitsShape(cell: v128, shape: usize): bool {
  return !v128.any_true(i8x16.sub_sat_u(i8x16.sub(cell, v128.load(shape, LOWEST)), v128.load(shape, SPANS)));
}

/**
 * For a cell that fits a `SHORT_NUMBER` shape: its signed digits as four groups of four, in two copies. A loop loads the
 * constants once, and passes them.
 */
export function foursOf(cell: v128, shape: usize, lowNibbles: v128, tens: v128): v128 {
  const digits = v128.and(i8x16.swizzle(cell, v128.load(shape, SHUFFLE)), lowNibbles);
  const fours = i32x4.dot_i16x8_s(i16x8.shr_u(i16x8.mul(digits, tens), 8), v128.load(shape, WEIGHTS));
  return i16x8.narrow_i32x4_s(fours, fours);
}

function setShape(entries: usize, row: usize, shape: usize): void {
  store<u32>(entries + row, shape);
  store<u32>(shape, load<u32>(shape, HITS) + 1, HITS);
  inline.always(addFlags(row, load<u32>(shape, FLAGS)));
}

/** Returns the first row whose cell does not have the likely shape. */
export function listLikelyNumbers(input: u32, first: usize, rows: usize): usize {
  const column = inputColumn(input);
  const likelyShapes = column.likelyShapes;
  const entries = column.entries;
  const register = column.register;
  const lowNibbles = v128.load(LOW_NIBBLES);
  const tens = v128.load(TENS);
  const myriads = v128.load(MYRIADS);
  const step = stride;
  const base = origin;
  let slot = slotBefore(first, column.offset);
  let row = first;
  do {
    const place = <usize>load<u16>(slot);
    const before = base + place;
    const cell = v128.load(before, 1);
    // A cell that a short row lacks has the length 0, and any bytes fit its shape. A long cell must not wrap round to that.
    const length = min(<usize>load<u16>(slot, 2) - place, (LIKELY_SHAPES_BYTES >> 10) - 1);
    const shape = load<usize>(likelyShapes + inline.always(likelySlot(before, length)));
    if (!inline.always(fitsShape(cell, shape))) break;
    const fours = inline.always(foursOf(cell, shape, lowNibbles, tens));
    const eights = i64x2.extract_lane(i32x4.dot_i16x8_s(fours, myriads), 0);
    store<i64>(register + 2 * row, <i64>(<i32>eights) * 100_000_000 + (eights >> 32));
    store<u32>(register + row, load<u32>(shape, SHAPE_TAG), TAGS);
    inline.always(setShape(entries, row, shape));
    slot += step;
    row += 4;
  } while (row < rows);
  return row;
}

/** An exponent's digits bear on the scale, so a shape that has one is refined. */
function findNumberShape(column: Column, input: u32, start: usize, length: usize): usize {
  const isLong = length > LONGEST_SHAPE;
  const shape = isLong ? find(column.shapes, start, length) : findShape(column.shapes, start, length, true);
  if (isNew) defineNumber(input, shape, start, start + length - 1, false);
  if (!(load<u32>(shape, FLAGS) & REFINE)) return shape;
  const refined = findRefined(column.table, shape, start, length);
  if (isNew) defineNumber(input, refined, start, start + length - 1, true);
  return refined;
}

/** Leaves the cell's value in the wide accumulator. The host has seen to it that there are 38 digits at most. */
function readDigits(shape: usize, start: usize): void {
  let bits = load<u64>(shape, DIGIT_BITS);
  setWide(0, 0);
  for (let isFirst = true; bits !== 0; isFirst = false) {
    const count = min(<i32>popcnt(bits), NARROW_DIGITS);
    let value: i64 = 0;
    for (let left = count; left > 0; left--, bits &= bits - 1) {
      value = 10 * value + (load<u8>(start + <usize>ctz(bits)) & 0x0f);
    }
    if (!isFirst) scaleWide(count);
    addWide(value, 0);
  }
  scaleWide(load<i32>(shape, ADDED_ZEROS));
  if (load<bool>(shape, NEGATIVE)) negateWide();
}
