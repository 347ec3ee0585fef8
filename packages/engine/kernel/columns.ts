// The third pass, a column at a time: finds the entries of dates and names.
import { gather, HIGH_SEEDS, hashOf, highHalf, LAST_SEED, LOW_SEEDS, lowHalf, scatter } from './keys';
import { DATES, NAMES, PERIOD, ROW_DATES, ROW_NAMES, SCRATCH, TAG } from './layout';
import { endOf, slotBefore, startOf, stride } from './rows';
import { origin } from './separators';
import { dateColumn, hasPeriods, nameColumn } from './settings';
import { countOf, find, findCell, indexOf, shiftOf, slotOf } from './table';
import { COLONS } from './vectors';

/** More names than this no longer fit the processor's cache. */
const CACHED_NAMES: u32 = 8192;
/** A shorter key has no room for a date and a time. */
const TIMED_BYTES: usize = 14;

/** A date's key ends at the first colon, so times add an entry an hour and not one a row. */
function dateKeyLength(before: usize, length: usize): usize {
  if (length < TIMED_BYTES) return length;
  const low = i8x16.bitmask(i8x16.eq(v128.load(before, 1), v128.load(COLONS)));
  const colons = low | (i8x16.bitmask(i8x16.eq(v128.load(before, 17), v128.load(COLONS))) << 16);
  return colons === 0 ? length : min<usize>(length, ctz(colons) + 1);
}

function periodOf(row: usize): u32 {
  return load<u32>(load<usize>(row, ROW_DATES), PERIOD);
}

/** The kinds of key that `listKnown` is compiled for. */
const SHORT_DATES = 0;
const ANY_DATES = 1;
const PLAIN_NAMES = 2;
const TAGGED_NAMES = 3;

/**
 * Lists each row's entry, and returns the first row with a long key, a collision or a cell not seen before. The loop is
 * short and calls nothing, so the processor runs many rows at once. Inlined, it loses the tests of its `kind`.
 */
function listKnown(kind: i32, first: usize, rows: usize): usize {
  const table = kind <= ANY_DATES ? DATES : NAMES;
  const index = indexOf(table);
  const shift = shiftOf(table);
  const lowSeeds = v128.load(LOW_SEEDS);
  const highSeeds = v128.load(HIGH_SEEDS);
  const lastSeed = load<u64>(LAST_SEED);
  const step = stride;
  const base = origin;
  let slot = slotBefore(first, table === DATES ? dateColumn : nameColumn);
  let row = first;
  do {
    const place = <usize>load<u16>(slot);
    const before = base + place;
    let length = <usize>load<u16>(slot, 2) - place;
    if (kind === SHORT_DATES && length >= TIMED_BYTES) break;
    if (kind === ANY_DATES) length = inline.always(dateKeyLength(before, length));
    const tag = kind === TAGGED_NAMES ? periodOf(row) : 0;

    const low = inline.always(lowHalf(before, length));
    const high = kind === SHORT_DATES ? low : inline.always(highHalf(before, length));
    let scattered = scatter(low, lowSeeds);
    if (kind !== SHORT_DATES) scattered = i32x4.add(scattered, scatter(high, highSeeds));
    const entry = load<usize>(index + 4 * <usize>(inline.always(gather(scattered, tag, lastSeed)) >>> shift));

    let same = i8x16.eq(v128.load(entry), low);
    if (kind !== SHORT_DATES) same = v128.and(same, i8x16.eq(v128.load(entry, 16), high));
    if (i8x16.bitmask(same) !== 0xffff) break;
    if (kind === TAGGED_NAMES && load<u32>(entry, TAG) !== tag) break;
    if (table === DATES) store<u32>(row, entry, ROW_DATES);
    else store<u32>(row, entry, ROW_NAMES);
    slot += step;
    row += 4;
  } while (row < rows);
  return row;
}

export function listKnownDates(first: usize, rows: usize): usize {
  const row = inline.always(listKnown(SHORT_DATES, first, rows));
  return row < rows ? inline.always(listKnown(ANY_DATES, row, rows)) : row;
}

export function listKnownNames(first: usize, rows: usize): usize {
  if (hasPeriods) return inline.always(listKnown(TAGGED_NAMES, first, rows));
  return inline.always(listKnown(PLAIN_NAMES, first, rows));
}

export function findDates(rows: usize): void {
  for (let row: usize = 0; row < rows; row += 4) {
    row = listKnownDates(row, rows);
    if (row === rows) return;
    const start = startOf(row, dateColumn);
    const end = endOf(row, dateColumn);
    store<u32>(row, find(DATES, start, dateKeyLength(start - 1, end - start + 1), 0, start, end), ROW_DATES);
  }
}

/** A name's key is tagged with its row's period. */
export function findNames(rows: usize): void {
  if (countOf(NAMES) > CACHED_NAMES) warmNames(rows);
  for (let row: usize = 0; row < rows; row += 4) {
    row = listKnownNames(row, rows);
    if (row === rows) return;
    store<u32>(row, findCell(NAMES, startOf(row, nameColumn), endOf(row, nameColumn), periodOf(row)), ROW_NAMES);
  }
}

/** WebAssembly has no prefetch, but loads that no branch waits for overlap all the same. */
function warmNames(rows: usize): void {
  for (let row: usize = 0; row < rows; row += 4) {
    const before = inline.always(startOf(row, nameColumn)) - 1;
    const length = inline.always(endOf(row, nameColumn)) - before;
    const hash = inline.always(hashOf(lowHalf(before, length), highHalf(before, length), periodOf(row)));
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
