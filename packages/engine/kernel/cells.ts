// A row is the address of the slot before its separators, which is made to hold the address before its first byte.
import { DATES, FILTER_COLUMNS, FILTERS, HAND_OVER, LABELS, VALUE } from './layout';
import { dateColumn, filterCount, nameColumn, quote } from './settings';
import { findCell } from './table';

const COLON: u8 = 0x3a;
const PREFIX_BYTES: usize = 3;

// The host's verdicts on a label's prefix or whole cell.
export const NO_LABEL: i32 = 0;
/** For a prefix: ask about the whole cell. For a whole cell: it is blank, so look at the next. */
export const LOOK_FURTHER: i32 = 1;

export function startOf(row: usize, column: usize): usize {
  return load<usize>(row + column) + 1;
}

export function endOf(row: usize, column: usize): usize {
  return load<usize>(row + column, 4);
}

/** Only the part up to the first colon is the key, so times add an entry an hour and not one a row. */
export function findDate(row: usize): usize {
  const start = startOf(row, dateColumn);
  const end = endOf(row, dateColumn);
  let length = end - start;
  if (length > 12) {
    const low = i8x16.bitmask(i8x16.eq(v128.load(start), i8x16.splat(COLON)));
    const colons = low | (i8x16.bitmask(i8x16.eq(v128.load(start, 16), i8x16.splat(COLON))) << 16);
    if (colons !== 0) length = min<usize>(length, ctz(colons) + 1);
  }
  return inline.always(findCell(DATES, start, length, end, 0));
}

/** 0 if the row passes every filter, 1 if not, or HAND_OVER. */
export function failsFilters(row: usize): i32 {
  let verdict = 0;
  for (let filter: usize = 0; filter < filterCount; filter++) {
    const column = 4 * load<usize>(FILTER_COLUMNS + 4 * filter);
    const start = startOf(row, column);
    const end = endOf(row, column);
    verdict |= load<i32>(inline.always(findCell(FILTERS, start, end - start, end, filter)), VALUE);
  }
  return verdict;
}

/**
 * Whether the first cell that holds anything may read `Total` or the like. It is often an id that never repeats,
 * so its first bytes are tried first. The name has its own verdict.
 */
export function mayBeSummary(row: usize): bool {
  for (let column: usize = 0; column < nameColumn; column += 4) {
    const start = startOf(row, column);
    const end = endOf(row, column);
    const text = start + <usize>(load<u8>(start) === quote);
    const prefix = min(end - text, PREFIX_BYTES);
    let verdict = load<i32>(inline.always(findCell(LABELS, text, prefix, text + prefix, 0)), VALUE);
    if (verdict === LOOK_FURTHER) verdict = load<i32>(findCell(LABELS, start, end - start, end, 1), VALUE);
    if (verdict !== LOOK_FURTHER) return verdict === HAND_OVER;
  }
  return false;
}
