// Finds the entries of a column that is a key or is named in a condition.
import { defineName } from './host';
import { gather, HIGH_SEEDS, highHalf, LAST_SEED, LOW_SEEDS, lowHalf, scatter } from './keys';
import { BLANK, HEADERS, KEY_BYTES, NO_ENTRY, SUBTOTAL_LABEL, SUMMARY_LABEL } from './layout';
import { Column, keyCount, NO_OFFSET, nameColumn } from './program';
import { endOf, slotBefore, startOf, stride } from './rows';
import { origin } from './separators';
import { CACHED_ENTRIES, countOf, findCell, finishSearches, indexOf, isNew, prepareSearch, shiftOf } from './table';
import { traitsOf } from './traits';

const HALF_KEY: usize = KEY_BYTES / 2;

export function findNames(index: u32, rows: usize): void {
  const column = nameColumn(index);
  if (column.offset === NO_OFFSET) return;
  const isLarge = countOf(column.table) > CACHED_ENTRIES;
  if (isLarge) listLikelyNames(index, rows);
  for (let row: usize = 0; row < rows; row += 4) {
    row = isLarge ? nextUnlisted(column.entries, row, rows) : listKnownNames(index, row, rows);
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

/** For a table that is too large for the cache. Some rows are left with `NO_ENTRY`. */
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
    inline.always(prepareSearch(table, entries, row, low, inline.always(highHalf(before, length))));
  }
  finishSearches(entries, rows);
}

/** The first row from `first` on that `listLikelyNames` left. */
function nextUnlisted(entries: usize, first: usize, rows: usize): usize {
  for (let row = first; row < rows; row += 16) {
    const unlisted = i8x16.bitmask(i32x4.eq(v128.load(entries + row), i32x4.splat(NO_ENTRY)));
    if (unlisted !== 0) return min(row + ctz(unlisted), rows);
  }
  return rows;
}
