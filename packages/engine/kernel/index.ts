// The SIMD kernel. It knows no rule for names, numbers or dates: the host, in src/kernel, rules on each distinct cell
// with the reader's own functions, and the kernel remembers the verdict.
import { addRows } from './amounts';
import { findDates, findNames } from './columns';
import { resetHeap } from './heap';
import { NO_CELL, writeKeyMasks } from './keys';
import {
  BLANK_ENTRY,
  DATES,
  FILTERED,
  FILTERED_ENTRY,
  FILTERS,
  HAND_OVER,
  LABELS,
  LAST_SHAPES,
  LAST_SHAPES_BYTES,
  MAX_STRETCH,
  NAMES,
  NO_ENTRY,
  ROW_DATES,
  SHAPES,
  VALUE,
  WINDOW,
} from './layout';
import { writeBitPlaces } from './places';
import { CR, findRows, metMisfit, quotedLinesBefore, startOf } from './rows';
import { applyFilters, watchForSummaries } from './screening';
import { findSeparators } from './separators';
import { hasDates } from './settings';
import { open } from './table';
import { writeVectors } from './vectors';

// Exported so that they are not inlined: V8 then has registers enough for each loop.
export { addUsualRows } from './amounts';
export { listKnownDates, listKnownNames } from './columns';
export { heapEnd } from './heap';
export * from './layout';
export { LOOK_FURTHER, NO_LABEL, WHOLE_CELL } from './screening';
export { listAmongQuotes, listIfUnquoted } from './separators';
export { setColumns, setDialect, setWidths } from './settings';

/** After a row is handed over, stretches start short, so that little is done in vain if the next is too. */
const FIRST_STRETCH: usize = 256;
const USUAL_STRETCH: usize = 16 << 10;
/** Loads may run this far past the window's end. */
const SLACK: usize = 128;

/** The line ends in the rows that the last run took. */
export let lines: u32 = 0;

let stretch = FIRST_STRETCH;

writeVectors();
writeBitPlaces();
writeKeyMasks();
store<u64>(NO_ENTRY, NO_CELL);
store<i32>(NO_ENTRY, HAND_OVER, VALUE);
store<i32>(FILTERED_ENTRY, FILTERED, VALUE);

/** Empties the tables. The host must have written the seeds. */
export function reset(windowBytes: usize): void {
  memory.fill(LAST_SHAPES, 0, LAST_SHAPES_BYTES);
  resetHeap(WINDOW + windowBytes + SLACK);
  open(NAMES);
  open(DATES);
  open(SHAPES);
  open(FILTERS);
  open(LABELS);
}

/** Takes rows from `at` that end before `stop`, and returns where the first that it leaves begins, in the window. */
export function run(at: usize, stop: usize, available: usize): usize {
  // A CR is known for what it is only when the byte after it is there.
  const limit = WINDOW + min(stop, available - <usize>(load<u8>(WINDOW + available - 1) === CR));
  let start = WINDOW + at;
  lines = 0;

  while (start < limit) {
    const end = min(start + stretch, limit);
    const trusted = findSeparators(start, end);
    const rows = findRows(trusted);
    const taken = takeRows(rows);
    start = startOf(taken, 0);
    lines += (<u32>taken >> 2) + quotedLinesBefore(start);

    const handsOver = taken < rows || metMisfit || trusted < end || (rows === 0 && stretch === MAX_STRETCH);
    if (handsOver) stretch = FIRST_STRETCH;
    if (handsOver || end === limit) break;
    if (rows === 0 || stretch < USUAL_STRETCH) stretch *= 2;
  }
  return start - WINDOW;
}

function takeRows(rows: usize): usize {
  if (hasDates) findDates(rows);
  else for (let row: usize = 0; row < rows; row += 4) store<u32>(row, BLANK_ENTRY, ROW_DATES);
  findNames(rows);
  if (!hasDates) watchForSummaries(rows);
  applyFilters(rows);
  return addRows(rows);
}

/** Counts the bytes that begin a multi-byte UTF-8 character. */
export function countMultiByte(start: usize, end: usize): u32 {
  let count: u32 = 0;
  let at = WINDOW + start;
  for (; at + 16 <= WINDOW + end; at += 16) {
    const bytes = v128.load(at);
    count += popcnt(i8x16.bitmask(v128.and(bytes, i8x16.add(bytes, bytes))));
  }
  for (; at < WINDOW + end; at++) count += <u32>(load<u8>(at) >= 0xc0);
  return count;
}
