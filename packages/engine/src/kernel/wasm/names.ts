// Finds the entries of a column that is a key or is named in a condition.
import { defineName } from './host';
import { gather, HIGH_SEEDS, hashOf, highHalf, LAST_SEED, LOW_SEEDS, lowHalf, scatter } from './keys';
import { BLANK, FLAGS, HEADERS, KEY_BYTES, SUBTOTAL_LABEL, SUMMARY_LABEL } from './layout';
import { keyCount, NO_OFFSET, nameColumn } from './program';
import { addFlags, endOf, slotBefore, startOf, stride } from './rows';
import { origin } from './separators';
import { CACHED_ENTRIES, countOf, findCell, hasKey, indexOf, isNew, shiftOf, slotOf, warm } from './table';
import { traitsOf } from './traits';

export function findNames(index: u32, rows: usize): void {
  const column = nameColumn(index);
  if (column.offset === NO_OFFSET) return;
  if (countOf(column.table) > CACHED_ENTRIES) warmNames(column.table, column.offset, column.entries, rows);
  for (let row: usize = 0; row < rows; row += 4) {
    row = listKnownNames(index, row, rows);
    if (row === rows) return;
    const start = startOf(row, column.offset);
    const end = endOf(row, column.offset);
    const entry = findCell(column.table, start, end);
    if (isNew) {
      const traits =
        index === 0 && keyCount > 0 ? traitsOf(start, end, BLANK | SUMMARY_LABEL | SUBTOTAL_LABEL | HEADERS) : 0;
      defineName(index, entry, start, end, traits);
    }
    store<u32>(column.entries + row, entry);
    addFlags(row, load<u32>(entry, FLAGS));
  }
}

/** Returns the first row with a long cell, a collision or a cell not seen before. */
export function listKnownNames(name: u32, first: usize, rows: usize): usize {
  const column = nameColumn(name);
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
    if (length - 1 >= KEY_BYTES) break;
    const low = inline.always(lowHalf(base + place, length));
    const high = inline.always(highHalf(base + place, length));
    const hash = inline.always(gather(i32x4.add(scatter(low, lowSeeds), scatter(high, highSeeds)), lastSeed));
    const entry = load<usize>(index + 4 * <usize>(hash >>> shift));
    if (!inline.always(hasKey(entry, low, high))) break;
    store<u32>(entries + row, entry);
    inline.always(addFlags(row, load<u32>(entry, FLAGS)));
    slot += step;
    row += 4;
  } while (row < rows);
  return row;
}

function warmNames(table: usize, column: usize, entries: usize, rows: usize): void {
  for (let row: usize = 0; row < rows; row += 4) {
    const before = inline.always(startOf(row, column)) - 1;
    const length = min(inline.always(endOf(row, column)) - before, KEY_BYTES);
    const hash = inline.always(hashOf(lowHalf(before, length), highHalf(before, length)));
    store<u32>(entries + row, inline.always(slotOf(table, hash)));
  }
  warm(entries, rows);
}
