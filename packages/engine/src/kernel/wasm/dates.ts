// Finds each row's date. A short cell is its own key. A longer one is keyed by the digits that its shape keeps, so that
// all the times of a day share one entry.
import { defineDate, defineDateShape } from './host';
import { gather, highHalf, LAST_SEED, LOW_SEEDS, lowHalf, scatter } from './keys';
import { KEPT_DIGITS, KEY_BYTES, LONGEST_SHAPE, ROW_DATES } from './layout';
import { dateColumn } from './program';
import { endOf, slotBefore, startOf, stride } from './rows';
import { origin } from './separators';
import { digitValues, findRefined, findShape } from './shapes';
import { countOf, find, firstProbe, hasKey, indexOf, isNew, shiftOf } from './table';

/** With its separator. */
const SHORT_BYTES: usize = 12;
/** More distinct dates than this are not days, so short ones go by their shape too. */
const MOST_DAYS: u32 = 16_384;

export function findDates(rows: usize): void {
  const shortBytes = countOf(dateColumn().table) < MOST_DAYS ? SHORT_BYTES : 0;
  for (let row: usize = 0; row < rows; row += 4) {
    if (shortBytes > 0) row = listShortDates(row, rows);
    if (row < rows) row = listShapedDates(row, rows);
    if (row === rows) return;
    store<u32>(row, findDate(row, shortBytes), ROW_DATES);
  }
}

/**
 * Returns the first row that it cannot take: one with a long cell, a collision or a cell not seen before. Like the other
 * `list` loops it is short and calls nothing, so the processor runs many rows at once.
 */
export function listShortDates(first: usize, rows: usize): usize {
  const column = dateColumn();
  const index = indexOf(column.table);
  const shift = shiftOf(column.table);
  const seeds = v128.load(LOW_SEEDS);
  const lastSeed = load<u64>(LAST_SEED);
  const step = stride;
  const base = origin;
  let slot = slotBefore(first, column.offset);
  let row = first;
  do {
    const place = <usize>load<u16>(slot);
    const length = <usize>load<u16>(slot, 2) - place;
    if (length - 1 >= SHORT_BYTES) break;
    const key = inline.always(lowHalf(base + place, length));
    const entry = load<usize>(index + 4 * <usize>(inline.always(gather(scatter(key, seeds), lastSeed)) >>> shift));
    if (i8x16.bitmask(i8x16.eq(v128.load(entry), key)) !== 0xffff) break;
    store<u32>(row, entry, ROW_DATES);
    slot += step;
    row += 4;
  } while (row < rows);
  return row;
}

export function listShapedDates(first: usize, rows: usize): usize {
  const column = dateColumn();
  const shapes = column.shapes;
  const table = column.table;
  const step = stride;
  const base = origin;
  let slot = slotBefore(first, column.offset);
  let row = first;
  do {
    const place = <usize>load<u16>(slot);
    const length = <usize>load<u16>(slot, 2) - place;
    if (length - 1 >= KEY_BYTES) break;
    const cellLow = inline.always(lowHalf(base + place, length));
    const cellHigh = inline.always(highHalf(base + place, length));
    let low = v128.xor(cellLow, inline.always(digitValues(cellLow)));
    let high = v128.xor(cellHigh, inline.always(digitValues(cellHigh)));
    const shape = inline.always(firstProbe(shapes, low, high));
    if (!inline.always(hasKey(shape, low, high))) break;
    low = v128.or(low, v128.and(cellLow, v128.load(shape, KEPT_DIGITS)));
    high = v128.or(high, v128.and(cellHigh, v128.load(shape, KEPT_DIGITS + 16)));
    const entry = inline.always(firstProbe(table, low, high));
    if (!inline.always(hasKey(entry, low, high))) break;
    store<u32>(row, entry, ROW_DATES);
    slot += step;
    row += 4;
  } while (row < rows);
  return row;
}

function findDate(row: usize, shortBytes: usize): usize {
  const column = dateColumn();
  const start = startOf(row, column.offset);
  const end = endOf(row, column.offset);
  const length = end - start + 1;
  let entry: usize;
  // A blank cell gets a shape too, so that it does not stop the loop of a column with times.
  if ((length > 3 && length <= shortBytes) || length > LONGEST_SHAPE) entry = find(column.table, start, length);
  else {
    const shape = findShape(column.shapes, start, length, false);
    if (isNew) defineDateShape(shape, start, end);
    entry = findRefined(column.table, shape, start, length);
  }
  if (isNew) defineDate(entry, start, end);
  return entry;
}
