// Finds the entries of a column that is a key or is named in a condition.
import { defineName } from './host';
import { gather, HIGH_SEEDS, hashOf, highHalf, LAST_SEED, LOW_SEEDS, lowHalf, scatter } from './keys';
import { BLANK, HEADERS, KEY_BYTES, NO_ENTRY, ROW_KEYS, SUBTOTAL_LABEL, SUMMARY_LABEL } from './layout';
import { Column, keyCount, NO_OFFSET, nameColumn } from './program';
import { endOf, slotBefore, startOf, stride } from './rows';
import { origin } from './separators';
import { CACHED_ENTRIES, countOf, findCell, hasKey, indexOf, isNew, shiftOf, slotOf, warm } from './table';
import { traitsOf } from './traits';

const HALF_KEY: usize = KEY_BYTES / 2;

export function findNames(index: u32, rows: usize): void {
  const column = nameColumn(index);
  if (column.offset === NO_OFFSET) return;
  const isLarge = countOf(column.table) > CACHED_ENTRIES;
  if (isLarge) listLikelyNames(index, rows);
  for (let row: usize = 0; row < rows; row += 4) {
    if (isLarge) while (row < rows && load<usize>(column.entries + row) !== NO_ENTRY) row += 4;
    else row = listKnownNames(index, row, rows);
    if (row === rows) return;
    const start = startOf(row, column.offset);
    const end = endOf(row, column.offset);
    const entry = findCell(column.table, start, end);
    if (isNew) {
      if (end + 1 > start + HALF_KEY) column.hasLongNames = true;
      const traits =
        index === 0 && keyCount > 0 ? traitsOf(start, end, BLANK | SUMMARY_LABEL | SUBTOTAL_LABEL | HEADERS) : 0;
      defineName(index, entry, start, end, traits);
    }
    store<u32>(column.entries + row, entry);
  }
}

/** Returns the first row with a long cell, a collision or a cell not seen before. */
export function listKnownNames(name: u32, first: usize, rows: usize): usize {
  const column = nameColumn(name);
  if (column.hasLongNames) return inline.always(listNamesUpTo(KEY_BYTES, column, first, rows));
  return inline.always(listNamesUpTo(HALF_KEY, column, first, rows));
}

/** Inlined for `HALF_KEY`, it loses all work on the high half of a key. */
function listNamesUpTo(bytes: usize, column: Column, first: usize, rows: usize): usize {
  const entries = column.entries;
  const index = indexOf(column.table);
  const shift = shiftOf(column.table);
  const lowSeeds = v128.load(LOW_SEEDS);
  const highSeeds = v128.load(HIGH_SEEDS);
  const lastSeed = load<u64>(LAST_SEED);
  const step = stride;
  const base = origin;
  let slot = slotBefore(first, column.offset);
  let row = first;
  do {
    const place = <usize>load<u16>(slot);
    const length = <usize>load<u16>(slot, 2) - place;
    if (length - 1 >= bytes) break;
    const low = inline.always(lowHalf(base + place, length));
    const high = bytes === HALF_KEY ? low : inline.always(highHalf(base + place, length));
    let scattered = scatter(low, lowSeeds);
    if (bytes !== HALF_KEY) scattered = i32x4.add(scattered, scatter(high, highSeeds));
    const entry = load<usize>(index + 4 * <usize>(inline.always(gather(scattered, lastSeed)) >>> shift));
    let same = i8x16.eq(v128.load(entry), low);
    if (bytes !== HALF_KEY) same = v128.and(same, i8x16.eq(v128.load(entry, 16), high));
    if (i8x16.bitmask(same) !== 0xffff) break;
    store<u32>(entries + row, entry);
    slot += step;
    row += 4;
  } while (row < rows);
  return row;
}

/**
 * For a table that is too large for the cache. Each step is a loop of its own with no branch, so that its misses overlap.
 * A row gets `NO_ENTRY` if its name is not in the first two slots that it may be in.
 */
export function listLikelyNames(name: u32, rows: usize): void {
  const column = nameColumn(name);
  const entries = column.entries;
  const table = column.table;
  const step = stride;
  const base = origin;
  for (let row: usize = 0, slot = slotBefore(0, column.offset); row < rows; row += 4, slot += step) {
    const before = base + load<u16>(slot);
    // A long cell's first bytes hold no separator, so they match no entry.
    const length = min(<usize>load<u16>(slot, 2) - load<u16>(slot), KEY_BYTES);
    const low = inline.always(lowHalf(before, length));
    const high = inline.always(highHalf(before, length));
    v128.store(8 * row, low, ROW_KEYS);
    v128.store(8 * row, high, ROW_KEYS + 16);
    store<u32>(entries + row, inline.always(slotOf(table, inline.always(hashOf(low, high)))));
  }
  warm(entries, rows);
  for (let row: usize = 0; row < rows; row += 4) {
    const low = v128.load(8 * row, ROW_KEYS);
    const high = v128.load(8 * row, ROW_KEYS + 16);
    const slot = load<usize>(entries + row);
    const first = load<usize>(slot);
    const second = load<usize>(slot, 4);
    const isFirst = <usize>inline.always(hasKey(first, low, high));
    const isSecond = <usize>inline.always(hasKey(second, low, high));
    store<u32>(entries + row, first * isFirst + second * isSecond);
  }
}
