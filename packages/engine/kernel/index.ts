// The SIMD kernel. It knows no rule for names, numbers or dates: the host, in src/kernel, rules on each distinct cell
// with the reader's own functions, and the kernel remembers the verdict.
import { DATES, FILTERS, KEY_MASKS, LABELS, MAX_STRETCH, NAMES, QUOTED_LINE_ENDS, SHAPES, WINDOW } from './layout';
import { handedOver, resetCounts, rowsTaken, takeRows } from './rows';
import { findSeparators, quotedLineEndsEnd } from './separators';
import { delimiter, quote } from './settings';
import { countOf, open, resetHeap } from './table';
import { warmNames } from './warm';

export { LOOK_FURTHER, NO_LABEL } from './cells';
export * from './layout';
export { COUNTED, rowsFiltered, rowsTaken } from './rows';
export { setDialect, setTable } from './settings';
export { heapEnd } from './table';

/** After a row is handed over, stretches start short, so that little is listed in vain if the next is too. */
const FIRST_STRETCH: usize = 256;
const USUAL_STRETCH: usize = 8 << 10;
/** More names than this no longer fit the processor's cache. */
const CACHED_NAMES: u32 = 8192;
/** Loads may run this far past the window's end. */
const SLACK: usize = 128;

/** The line ends in the rows that the last run took. */
export let lines: u32 = 0;

/** Empties the tables. The host must have written the seeds. */
export function reset(windowBytes: usize): void {
  memory.fill(KEY_MASKS, 0xff, 32);
  resetHeap(WINDOW + windowBytes + SLACK);
  open(NAMES);
  open(DATES);
  open(SHAPES);
  open(FILTERS);
  open(LABELS);
}

/** Takes rows from `at` that begin before `stop`; returns where the first that it leaves begins. Offsets in the window. */
export function run(at: usize, stop: usize, available: usize): usize {
  // A line end is known for what it is only when the byte after it is there.
  const limit = WINDOW + available - 1;
  let start = WINDOW + at;
  let stretch = FIRST_STRETCH;
  let quotedLines: u32 = 0;
  resetCounts();

  while (start < WINDOW + stop) {
    const end = min(start + stretch, limit);
    const trusted = findSeparators(start, end, delimiter, quote);
    if (countOf(NAMES) > CACHED_NAMES) warmNames(start, trusted);
    const next = takeRows(start, WINDOW + stop, trusted);
    for (let slot = QUOTED_LINE_ENDS; slot < quotedLineEndsEnd && load<usize>(slot) < next; slot += 4) quotedLines++;

    const rowIsLonger = next === start;
    start = next;
    if (handedOver || trusted < end || end === limit || (rowIsLonger && stretch === MAX_STRETCH)) break;
    if (rowIsLonger || stretch < USUAL_STRETCH) stretch *= 2;
  }
  lines = rowsTaken + quotedLines;
  return start - WINDOW;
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
