// The last pass: adds the rows up. A shape's shuffles line a cell's digits up in four groups of eight, each with a
// 64-bit sum of its own. The near sums are for the whole's last eight and the fraction's first; the far sums for the
// whole's first and the fraction's last. The host moves them to BigInt long before they could overflow.
import { allocate } from './heap';
import {
  FAR_SUMS,
  FILTERED,
  FILTERED_HITS,
  HAND_OVER,
  HITS,
  NEAR_SUMS,
  ROW_DATES,
  ROW_NAMES,
  SHUFFLES,
  VALUE,
  WEIGHTS,
  WIDE,
} from './layout';
import { endOf, slotBefore, startOf, stride } from './rows';
import { origin } from './separators';
import { sumColumn } from './settings';
import { findShape, fitsShape, likelyShape } from './shapes';
import { LOW_NIBBLES, MYRIADS, TENS } from './vectors';

/** Two numbers of eight digits each, with the shape's sign. A loop loads the constants once, and passes them. */
function numbersOf(
  digits: v128,
  shape: usize,
  lowNibbles: v128 = v128.load(LOW_NIBBLES),
  tens: v128 = v128.load(TENS),
  myriads: v128 = v128.load(MYRIADS),
): v128 {
  const pairs = i16x8.shr_u(i16x8.mul(v128.and(digits, lowNibbles), tens), 8);
  const fours = i32x4.dot_i16x8_s(pairs, v128.load(shape, WEIGHTS));
  return i64x2.extend_low_i32x4_s(i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(fours, fours), myriads));
}

function verdictOn(date: usize, name: usize, shape: usize): i32 {
  return load<i32>(date, VALUE) | load<i32>(name, VALUE) | load<i32>(shape, VALUE);
}

function count(date: usize, name: usize, shape: usize, near: v128): void {
  store<i32>(name, max(load<i32>(name, VALUE), load<i32>(date, VALUE)), VALUE);
  v128.store(name, i64x2.add(v128.load(name, NEAR_SUMS), near), NEAR_SUMS);
  store<u32>(date, load<u32>(date, HITS) + 1, HITS);
  store<u32>(name, load<u32>(name, HITS) + 1, HITS);
  store<u32>(shape, load<u32>(shape, HITS) + 1, HITS);
}

function filterOut(date: usize, shape: usize): void {
  store<u32>(date, load<u32>(date, HITS) + 1, HITS);
  store<u32>(shape, load<u32>(shape, FILTERED_HITS) + 1, FILTERED_HITS);
}

/** Returns the offset of the first row that is not plainly counted or filtered, or `rows`. */
export function addRows(rows: usize): usize {
  for (let row: usize = 0; row < rows; row += 4) {
    row = addUsualRows(row, rows);
    if (row === rows || !addRow(row)) return row;
  }
  return rows;
}

/** As `addRow` for each, but it calls nothing, and stops at a shape that is wide or not the likely one. */
export function addUsualRows(first: usize, rows: usize): usize {
  const step = stride;
  const base = origin;
  const lowNibbles = v128.load(LOW_NIBBLES);
  const tens = v128.load(TENS);
  const myriads = v128.load(MYRIADS);
  let row = first;
  let slot = slotBefore(row, sumColumn);
  do {
    const before = base + load<u16>(slot);
    const cell = v128.load(before, 1);
    const shape = inline.always(likelyShape(before, <usize>load<u16>(slot, 2) - load<u16>(slot)));
    if (!inline.always(fitsShape(shape, cell))) break;
    const date = load<usize>(row, ROW_DATES);
    const name = load<usize>(row, ROW_NAMES);
    const verdict = inline.always(verdictOn(date, name, shape));
    if (<u32>verdict < <u32>WIDE) {
      const digits = i8x16.swizzle(cell, v128.load(shape, SHUFFLES));
      inline.always(count(date, name, shape, inline.always(numbersOf(digits, shape, lowNibbles, tens, myriads))));
    } else if (verdict >= FILTERED) inline.always(filterOut(date, shape));
    else break;
    slot += step;
    row += 4;
  } while (row < rows);
  return row;
}

/** The digits that a shuffle takes from a cell's first 16 bytes, and its twin from the second. */
function shuffled(cell: usize, shuffle: usize): v128 {
  const low = i8x16.swizzle(v128.load(cell), v128.load(shuffle));
  return v128.or(low, i8x16.swizzle(v128.load(cell, 16), v128.load(shuffle, 32)));
}

function addRow(row: usize): bool {
  const cell = startOf(row, sumColumn);
  const shape = findShape(cell - 1, endOf(row, sumColumn) - cell + 1);
  const date = load<usize>(row, ROW_DATES);
  const name = load<usize>(row, ROW_NAMES);
  const verdict = verdictOn(date, name, shape);
  if (verdict === HAND_OVER) return false;
  if (verdict & FILTERED) {
    filterOut(date, shape);
    return true;
  }
  count(date, name, shape, numbersOf(shuffled(cell, shape + SHUFFLES), shape));
  if (verdict & WIDE) {
    if (load<usize>(name, FAR_SUMS) === 0) store<u32>(name, allocate(16), FAR_SUMS);
    const sums = load<usize>(name, FAR_SUMS);
    v128.store(sums, i64x2.add(v128.load(sums), numbersOf(shuffled(cell, shape + SHUFFLES + 16), shape)));
  }
  return true;
}
