// The SIMD kernel. It knows no rule for names, numbers or dates: the host, in src/kernel, rules on each distinct cell
// with the reader's own functions, and the kernel remembers the verdict.
import { addRows, resetFiltered } from './amounts';
import { findDates, findNames, findShapes } from './columns';
import {
  BLANK_ENTRY,
  DATES,
  FILTERS,
  KEY_MASKS,
  LABELS,
  MAX_STRETCH,
  NAMES,
  ROW_DATES,
  ROW_VERDICTS,
  SHAPES,
  WINDOW,
} from './layout';
import { listRows, metMisfit, quotedLinesBefore, startOf } from './rows';
import { applyFilters, watchForSummaries } from './screening';
import { findSeparators } from './separators';
import { hasDates } from './settings';
import { open, resetHeap } from './table';
import { writeVectors } from './vectors';

export { COUNTED, rowsFiltered } from './amounts';
export * from './layout';
export { LOOK_FURTHER, NO_LABEL } from './screening';
export { setColumns, setDialect, setWidths } from './settings';
export { heapEnd } from './table';

/** After a row is handed over, stretches start short, so that little is done in vain if the next is too. */
const FIRST_STRETCH: usize = 256;
const USUAL_STRETCH: usize = 8 << 10;
/** Loads may run this far past the window's end. */
const SLACK: usize = 128;

/** The rows that the last run took, and the line ends in them. */
export let rowsTaken: u32 = 0;
export let lines: u32 = 0;

/** Empties the tables. The host must have written the seeds. */
export function reset(windowBytes: usize): void {
  // The entry at address 0: no key has its length, and its verdict is HAND_OVER.
  memory.fill(0, 0xff, 64);
  memory.fill(KEY_MASKS, 0xff, 32);
  writeVectors();
  resetHeap(WINDOW + windowBytes + SLACK);
  open(NAMES);
  open(DATES);
  open(SHAPES);
  open(FILTERS);
  open(LABELS);
}

/** Takes rows from `at` that end before `stop`, and returns where the first that it leaves begins, in the window. */
export function run(at: usize, stop: usize, available: usize): usize {
  // A line end is known for what it is only when the byte after it is there.
  const limit = WINDOW + min(stop, available - 1);
  let start = WINDOW + at;
  let stretch = FIRST_STRETCH;
  rowsTaken = 0;
  lines = 0;
  resetFiltered();

  while (start < limit) {
    const end = min(start + stretch, limit);
    const trusted = findSeparators(start, end);
    const rows = listRows(trusted);
    const taken = takeRows(rows);
    start = startOf(taken, 0);
    rowsTaken += <u32>taken >> 2;
    lines += quotedLinesBefore(start);

    const handsOver = taken < rows || metMisfit || trusted < end || (rows === 0 && stretch === MAX_STRETCH);
    if (handsOver || end === limit) break;
    if (rows === 0 || stretch < USUAL_STRETCH) stretch *= 2;
  }
  lines += rowsTaken;
  return start - WINDOW;
}

function takeRows(rows: usize): usize {
  memory.fill(ROW_VERDICTS, 0, rows);
  if (hasDates) findDates(rows);
  else {
    for (let row: usize = 0; row < rows; row += 4) store<u32>(row, BLANK_ENTRY, ROW_DATES);
    watchForSummaries(rows);
  }
  applyFilters(rows);
  findShapes(rows);
  findNames(rows);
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
