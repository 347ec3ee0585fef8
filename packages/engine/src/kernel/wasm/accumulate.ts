// The last pass: adds each row to its group, one loop for each accumulator. A value goes to the group's slot if it has
// the accumulator's scale and the result fits 64 bits. Any other goes to a bucket, of which a slot has one for each scale.
import { negateRow } from './formulas';
import { addBucket } from './host';
import {
  BUCKET_VALUE,
  COUNT,
  DAY,
  ENTRY_BYTES,
  HITS,
  MAX,
  MIN,
  MISSES_NEGATE,
  NO_VALUE,
  ROW_DATES,
  ROW_FLAGS,
  ROW_GROUPS,
  SLOT_BYTES,
  SLOT_HIGH,
  SLOT_UNITS,
  SLOTS,
  SUM,
  WIDE,
} from './layout';
import { Accumulator, discardedGroup, firstAccumulator, negates, TAGS } from './program';
import { findKey, isNew, newTable } from './table';
import { highOf } from './wide';

let buckets: usize = 0;

export function resetBuckets(): void {
  buckets = newTable(ENTRY_BYTES);
}

export function accumulate(first: usize, rows: usize): void {
  countRows(first, rows);
  for (let accumulator = firstAccumulator; accumulator; accumulator = (accumulator as Accumulator).next) {
    if (negates && accumulator.turnsSigns) turnSigns(accumulator.register, first, rows);
    for (let row = first; row < rows; row += 4) {
      row = fillSlots(changetype<usize>(accumulator), row, rows);
      if (row < rows) addToBucket(accumulator, row);
    }
  }
}

export function countRows(first: usize, rows: usize): void {
  for (let row = first; row < rows; row += 4) {
    inline.always(countRow(load<usize>(row, ROW_GROUPS), load<usize>(row, ROW_DATES)));
  }
}

export function countRow(group: usize, date: usize): void {
  store<u32>(group, load<u32>(group, HITS) + 1, HITS);
  store<u32>(group, max(load<u32>(group, DAY), load<u32>(date, DAY)), DAY);
}

function turnSigns(register: usize, first: usize, rows: usize): void {
  for (let row = first; row < rows; row += 4) {
    if (!(load<u32>(row, ROW_FLAGS) & MISSES_NEGATE)) inline.always(negateRow(register, register, row));
  }
}

/** Returns the first row whose value needs a bucket. */
export function fillSlots(address: usize, first: usize, rows: usize): usize {
  const accumulator = changetype<Accumulator>(address);
  const register = accumulator.register;
  const scale = accumulator.scale;
  const offset = SLOTS + SLOT_BYTES * accumulator.index;
  if (accumulator.kind === SUM) return inline.always(fillSlotsOf(SUM, register, scale, offset, first, rows));
  if (accumulator.kind === COUNT) return inline.always(fillSlotsOf(COUNT, register, scale, offset, first, rows));
  if (accumulator.kind === MIN) return inline.always(fillSlotsOf(MIN, register, scale, offset, first, rows));
  return inline.always(fillSlotsOf(MAX, register, scale, offset, first, rows));
}

/** Inlined, it loses the tests of its `kind`. */
function fillSlotsOf(kind: i32, register: usize, scale: u32, offset: usize, first: usize, rows: usize): usize {
  let row = first;
  for (; row < rows; row += 4) {
    const tag = load<u32>(register + row, TAGS);
    if (kind === COUNT || tag !== scale) {
      if (tag === NO_VALUE) continue;
      if (kind !== COUNT) break;
    }
    const slot = load<usize>(row, ROW_GROUPS) + offset;
    const held = load<i64>(slot, SLOT_UNITS);
    const value = kind === COUNT ? 1 : load<i64>(register + 2 * row);
    let merged = held + value;
    // A sum keeps a bit to spare for what `addPlainRows` adds unchecked.
    if (kind === SUM && (((held ^ merged) & (value ^ merged)) | (merged ^ (merged << 1))) < 0) break;
    const high = load<u32>(slot, SLOT_HIGH);
    if (kind === MIN || kind === MAX)
      merged = select<i64>(kind === MIN ? min(held, value) : max(held, value), value, high);
    store<i64>(slot, merged, SLOT_UNITS);
    store<u32>(slot, high | 1, SLOT_HIGH);
  }
  return row;
}

function addToBucket(accumulator: Accumulator, row: usize): void {
  const group = load<usize>(row, ROW_GROUPS);
  if (group === discardedGroup) return;
  const scale = load<u32>(accumulator.register + row, TAGS) & ~WIDE;
  const bucket = findKey(buckets, i32x4(group, accumulator.index, scale, 0), i32x4.splat(0));
  const isFirst = isNew;
  if (isFirst) addBucket(bucket);

  let low = load<u64>(accumulator.register + 2 * row);
  let middle = highOf(accumulator.register, row);
  let high = middle >> 63;
  const heldLow = load<u64>(bucket, BUCKET_VALUE);
  const heldMiddle = load<i64>(bucket, BUCKET_VALUE + 8);
  if (accumulator.kind === SUM) {
    low += heldLow;
    const partial = <u64>middle + <u64>heldMiddle;
    middle = partial + <u64>(low < heldLow);
    high += load<i64>(bucket, BUCKET_VALUE + 16) + <i64>(partial < <u64>heldMiddle) + <i64>(<u64>middle < partial);
  } else {
    const isLess = middle < heldMiddle || (middle === heldMiddle && low < heldLow);
    if (!isFirst && isLess !== (accumulator.kind === MIN)) return;
  }
  store<u64>(bucket, low, BUCKET_VALUE);
  store<i64>(bucket, middle, BUCKET_VALUE + 8);
  store<i64>(bucket, high, BUCKET_VALUE + 16);
}
