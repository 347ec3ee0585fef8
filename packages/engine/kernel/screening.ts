// What else may keep a row from being counted: a filter, or a summary's label in a table without dates.
import { FILTER_COLUMNS, FILTERED_ENTRY, FILTERS, HAND_OVER, LABELS, NO_ENTRY, ROW_NAMES, VALUE } from './layout';
import { endOf, startOf } from './rows';
import { filterCount, nameColumn } from './settings';
import { find, findCell } from './table';
import { QUOTES } from './vectors';

const PREFIX_BYTES: u32 = 3;

// The host's verdicts on the prefix of a cell, or on all of it.
export const NO_LABEL: i32 = 0;
/** For a prefix: ask about the whole cell. For a whole cell: it is blank, so look at the next. */
export const LOOK_FURTHER: i32 = 1;

/** The tag of a whole cell. A prefix has no separator to end it, so its tag is its length. */
export const WHOLE_CELL: u32 = PREFIX_BYTES + 1;

function verdictOn(table: usize, start: usize, end: usize, tag: u32): i32 {
  return load<i32>(findCell(table, start, end, tag), VALUE);
}

function verdictOnPrefix(start: usize, end: usize): i32 {
  const length = min<usize>(end - start, PREFIX_BYTES);
  return load<i32>(find(LABELS, start, length, length, start, start + length), VALUE);
}

/** Puts an entry that bears the verdict in the place of the row's name. */
function addVerdict(row: usize, verdict: i32): void {
  const name = load<usize>(row, ROW_NAMES);
  const standIn = select<usize>(NO_ENTRY, FILTERED_ENTRY, (verdict | load<i32>(name, VALUE)) === HAND_OVER);
  store<u32>(row, select<usize>(name, standIn, verdict === 0), ROW_NAMES);
}

export function applyFilters(rows: usize): void {
  for (let filter: u32 = 0; filter < filterCount; filter++) {
    const column = 2 * load<usize>(4 * filter, FILTER_COLUMNS);
    for (let row: usize = 0; row < rows; row += 4) {
      addVerdict(row, verdictOn(FILTERS, startOf(row, column), endOf(row, column), filter));
    }
  }
}

/**
 * Hands over the rows whose first filled cell may read `Total` or the like. That cell is often an id that never
 * repeats, so its first bytes are tried first. The name has a verdict of its own.
 */
export function watchForSummaries(rows: usize): void {
  for (let row: usize = 0; row < rows; row += 4) {
    let verdict = LOOK_FURTHER;
    for (let column: usize = 0; column < nameColumn && verdict === LOOK_FURTHER; column += 2) {
      const start = startOf(row, column);
      const end = endOf(row, column);
      const text = start + <usize>(load<u8>(start) === load<u8>(QUOTES));
      verdict = verdictOnPrefix(text, end);
      if (verdict === LOOK_FURTHER) verdict = verdictOn(LABELS, start, end, WHOLE_CELL);
    }
    if (verdict === HAND_OVER) addVerdict(row, HAND_OVER);
  }
}
