// The third pass, a column at a time: finds each cell's entry. Every inner loop is short and calls nothing, so the
// processor runs many rows at once; it is left only for a long key, a collision or a cell not seen before.
import { DATES, NAMES, PERIOD, ROW_DATES, ROW_NAMES, ROW_SHAPES, SCRATCH, SHAPES } from './layout';
import { endOf, startOf } from './rows';
import { dateColumn, nameColumn, sumColumn } from './settings';
import { countOf, differs, find, hashOf, maskFor, metaOf, SHORT_KEY, slotOf } from './table';
import { DIGIT_BIAS, LOW_NIBBLES, PAST_DIGITS } from './vectors';

const ZERO: u8 = 0x30;
const COLON: u8 = 0x3a;
const MAX_SHAPE: usize = 32;
/** More names than this no longer fit the processor's cache. */
const CACHED_NAMES: u32 = 8192;

/** Notes a short key's entry in `list`, and says whether it was the right one. */
function tryKey(table: usize, list: usize, row: usize, first: u64, second: u64, meta: u64): bool {
  const entry = load<usize>(inline.always(slotOf(table, inline.always(hashOf(first, second, meta)))));
  store<u32>(row + list, entry);
  return !inline.always(differs(entry, first, second, meta));
}

function wordOf(start: usize, length: usize, offset: usize): u64 {
  return load<u64>(start + offset) & load<u64>(maskFor(length) + offset);
}

/** Only the part up to the first colon is the key, so times add an entry an hour and not one a row. */
function dateKeyLength(start: usize, length: usize): usize {
  if (length <= 12) return length;
  const low = i8x16.bitmask(i8x16.eq(v128.load(start), i8x16.splat(COLON)));
  const colons = low | (i8x16.bitmask(i8x16.eq(v128.load(start, 16), i8x16.splat(COLON))) << 16);
  return colons === 0 ? length : min<usize>(length, ctz(colons) + 1);
}

export function findDates(rows: usize): void {
  const column = dateColumn;
  for (let row: usize = 0; row < rows; row += 4) {
    const start = startOf(row, column);
    const length = inline.always(dateKeyLength(start, endOf(row, column) - start));
    if (length <= SHORT_KEY) {
      if (inline.always(tryKey(DATES, ROW_DATES, row, wordOf(start, length, 0), wordOf(start, length, 8), length)))
        continue;
    }
    store<u32>(row, find(DATES, start, length, 0, start, endOf(row, column)), ROW_DATES);
  }
}

/** A name's key is tagged with its row's period. */
export function findNames(rows: usize): void {
  const column = nameColumn;
  if (countOf(NAMES) > CACHED_NAMES) warmNames(rows);
  for (let row: usize = 0; row < rows; row += 4) {
    const start = startOf(row, column);
    const length = endOf(row, column) - start;
    const period = load<u32>(load<usize>(row, ROW_DATES), PERIOD);
    if (length <= SHORT_KEY) {
      const meta = metaOf(length, period);
      if (inline.always(tryKey(NAMES, ROW_NAMES, row, wordOf(start, length, 0), wordOf(start, length, 8), meta)))
        continue;
    }
    store<u32>(row, find(NAMES, start, length, period, start, start + length), ROW_NAMES);
  }
}

/** WebAssembly has no prefetch, but loads that no branch waits for overlap all the same. */
function warmNames(rows: usize): void {
  const column = nameColumn;
  for (let row: usize = 0; row < rows; row += 4) {
    const start = startOf(row, column);
    const length = min(endOf(row, column) - start, SHORT_KEY);
    const meta = metaOf(length, load<u32>(load<usize>(row, ROW_DATES), PERIOD));
    const hash = inline.always(hashOf(wordOf(start, length, 0), wordOf(start, length, 8), meta));
    store<u32>(row, inline.always(slotOf(NAMES, hash)), ROW_NAMES);
  }
  for (let row: usize = 0; row < rows; row += 4)
    store<u32>(SCRATCH + (row & 28), load<u32>(load<usize>(row, ROW_NAMES)));
  // After a collision, the entry is most likely in the next slot.
  for (let row: usize = 0; row < rows; row += 4) {
    const slot = load<usize>(row, ROW_NAMES);
    store<u32>(row, load<u32>(load<usize>(slot)) ^ load<u32>(load<usize>(slot, 4)), ROW_NAMES);
  }
}

function digitLanes(bytes: v128): v128 {
  return i8x16.gt_s(v128.load(PAST_DIGITS), i8x16.add(bytes, v128.load(DIGIT_BIAS)));
}

function withZeros(bytes: v128, digits: v128): v128 {
  return v128.andnot(bytes, v128.and(digits, v128.load(LOW_NIBBLES)));
}

/** A number's key is its shape: the cell with every digit made 0, tagged if the first was 0 already, as in `0,234`. */
export function findShapes(rows: usize): void {
  const column = sumColumn;
  for (let row: usize = 0; row < rows; row += 4) {
    const start = startOf(row, column);
    const length = endOf(row, column) - start;
    if (length <= SHORT_KEY) {
      const cell = v128.and(v128.load(start), v128.load(maskFor(length)));
      const digits = inline.always(digitLanes(cell));
      const key = inline.always(withZeros(cell, digits));
      const meta = metaOf(length, <u32>(load<u8>(start + ctz(i8x16.bitmask(digits))) === ZERO));
      if (inline.always(tryKey(SHAPES, ROW_SHAPES, row, i64x2.extract_lane(key, 0), i64x2.extract_lane(key, 1), meta)))
        continue;
    }
    store<u32>(row, findShape(start, length), ROW_SHAPES);
  }
}

/** For a cell too long to be a shape, the entry at address 0, whose verdict is HAND_OVER. */
function findShape(start: usize, length: usize): usize {
  if (length > MAX_SHAPE) return 0;
  const low = v128.and(v128.load(start), v128.load(maskFor(length)));
  const high = v128.and(v128.load(start, 16), v128.load(maskFor(length), 16));
  const digits = i8x16.bitmask(digitLanes(low)) | (i8x16.bitmask(digitLanes(high)) << 16);
  v128.store(SCRATCH, withZeros(low, digitLanes(low)));
  v128.store(SCRATCH, withZeros(high, digitLanes(high)), 16);
  return find(SHAPES, SCRATCH, length, <u32>(load<u8>(start + ctz(digits)) === ZERO), start, start + length);
}
