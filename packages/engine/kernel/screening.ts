// What else may keep a row from being counted: a filter, or a summary's label in a table without dates.
import { FILTER_COLUMNS, FILTERS, HAND_OVER, LABELS, ROW_VERDICTS, VALUE } from './layout';
import { endOf, startOf } from './rows';
import { filterCount, nameColumn } from './settings';
import { find } from './table';
import { QUOTES } from './vectors';

const PREFIX_BYTES: usize = 3;

// The host's verdicts on the prefix of a cell, or on all of it.
export const NO_LABEL: i32 = 0;
/** For a prefix: ask about the whole cell. For a whole cell: it is blank, so look at the next. */
export const LOOK_FURTHER: i32 = 1;

function verdictOn(table: usize, start: usize, end: usize, tag: u32): i32 {
  return load<i32>(find(table, start, end - start, tag, start, end), VALUE);
}

function addVerdict(row: usize, verdict: i32): void {
  store<i32>(row, load<i32>(row, ROW_VERDICTS) | verdict, ROW_VERDICTS);
}

export function applyFilters(rows: usize): void {
  for (let filter: u32 = 0; filter < filterCount; filter++) {
    const column = 4 * load<usize>(4 * filter, FILTER_COLUMNS);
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
    for (let column: usize = 0; column < nameColumn && verdict === LOOK_FURTHER; column += 4) {
      const start = startOf(row, column);
      const end = endOf(row, column);
      const text = start + <usize>(load<u8>(start) === load<u8>(QUOTES));
      verdict = verdictOn(LABELS, text, min(end, text + PREFIX_BYTES), 0);
      if (verdict === LOOK_FURTHER) verdict = verdictOn(LABELS, start, end, 1);
    }
    if (verdict === HAND_OVER) addVerdict(row, HAND_OVER);
  }
}
