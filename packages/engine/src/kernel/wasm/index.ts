// The SIMD kernel: its entry points, and the order of its passes. README.md in the folder above explains the whole.
import { accumulate, resetBuckets } from './accumulate';
import { findDates } from './dates';
import { evaluateFormulas } from './formulas';
import { findGroups } from './groups';
import { resetHeap } from './heap';
import { NO_CELL, writeKeyMasks } from './keys';
import {
  FLAGS,
  FOR_READER,
  HITS,
  MAX_ROWS,
  MAX_STRETCH,
  NO_DATE,
  NO_ENTRY,
  NO_VALUE,
  ROW_DATES,
  SHAPE_TAG,
  WINDOW,
} from './layout';
import { findNames } from './names';
import { readNumbers } from './numbers';
import { writeBitPlaces } from './places';
import { addPlainRows } from './plain-sum';
import { hasDates, inputCount, isPlainSum, NO_OFFSET, nameColumn, nameCount, namesAreGroups } from './program';
import { flushRejects, resetRejects } from './rejects';
import { addFlags, findRows, hasMoreRows, lineOf, startOf } from './rows';
import { flagRuledRows, isPastEnd, resetRules } from './rules';
import { setScriptDigits } from './scripts';
import { findSeparators, isAscii } from './separators';
import { CACHED_ENTRIES, entryCount, forgetTables } from './table';
import { keepTail, resetTail } from './tail';
import { CR, writeVectors } from './vectors';
import { applyVerdicts, resetVerdicts } from './verdicts';

// The host never calls these. They are exported so that they are not inlined: V8 then has registers enough for each loop.
export { countRows, fillSlots } from './accumulate';
export { listShapedDates, listShortDates } from './dates';
export { heapEnd } from './heap';
export { listKnownNames, listLikelyNames } from './names';
export { listLikelyNumbers } from './numbers';
export { addPlainRows } from './plain-sum';
export {
  aboveOf,
  addAccumulator,
  addStep,
  newAbove,
  newRegister,
  setConstant,
  setDateColumn,
  setInputColumn,
  setNameColumn,
  setQuery,
  setRowRules,
  setTable,
} from './program';
export { addCondition, setPastEnd } from './rules';
export { setScriptDigits } from './scripts';
export { listAmongLooseQuotes, listAmongStrictQuotes, listIfUnquoted } from './separators';
export { entryCount, finishSearches } from './table';
export { tailCount } from './tail';
export { badBytes, countUtf8 } from './utf8';
export { filteredRows } from './verdicts';

/** After a row is left to the reader, stretches start short, so that little is done in vain if the next is too. */
const FIRST_STRETCH: usize = 256;
const USUAL_STRETCH: usize = 16 << 10;
/** With large tables, the cache and the TLB keep what was fetched for about this many rows until the last pass. */
const WARMED_ROWS: usize = 200;
/** Loads may run this far past the window's end. */
const SLACK: usize = 128;

/** The line ends in the rows that the last run took. */
export let lines: u32 = 0;
/** False if those rows may have a byte past ASCII. */
export let wasAscii = true;

let stretch = FIRST_STRETCH;

writeVectors();
writeBitPlaces();
writeKeyMasks();
store<u64>(NO_ENTRY, NO_CELL);
// As a shape, it fits a cell of 16 NULs.
store<u32>(NO_ENTRY, FOR_READER, FLAGS);
store<u32>(NO_ENTRY, NO_VALUE, SHAPE_TAG);

/** Forgets the program and empties the tables. The host must have written the seeds. */
export function reset(windowBytes: usize): void {
  resetHeap(WINDOW + windowBytes + SLACK);
  forgetTables();
  resetVerdicts();
  setScriptDigits(0, 0, 0);
  resetRules();
  resetBuckets();
  resetRejects();
  resetTail();
}

/**
 * Takes rows from `at` that end before `stop`, and returns where the first that it leaves begins. All three are places
 * in the window, which holds `available` bytes and begins at `offset` in the text. The row at `at` is on `line`.
 */
export function run(at: usize, stop: usize, available: usize, line: f64, offset: f64): usize {
  // A CR is known for what it is only when the byte after it is there.
  const limit = WINDOW + min(stop, available - <usize>(load<u8>(WINDOW + available - 1) === CR));
  let start = WINDOW + at;
  const addressOffset = <i64>offset - <i64>WINDOW;
  lines = 0;
  wasAscii = true;

  while (start < limit) {
    const end = min(start + stretch, limit);
    const trusted = findSeparators(start, end);
    const rows = findRows(trusted);
    if (!isAscii) wasAscii = false;
    if (rows > 0) takeRows(rows, addressOffset);
    if (inputCount > 0 && !isPastEnd) keepTail(rows, line + lines, addressOffset);
    start = startOf(rows, 0);
    lines += lineOf(rows);
    if (hasMoreRows) continue;

    const needsReader = trusted < end || (rows === 0 && stretch === MAX_STRETCH);
    if (needsReader) stretch = FIRST_STRETCH;
    if (needsReader || end === limit) break;
    const mostRows = entryCount > CACHED_ENTRIES ? WARMED_ROWS : MAX_ROWS;
    if (rows === 0 || (stretch < USUAL_STRETCH && rows < 2 * mostRows)) stretch *= 2;
    else if (rows > 4 * mostRows) stretch /= 2;
  }
  flushRejects();
  return start - WINDOW;
}

function takeRows(rows: usize, addressOffset: i64): void {
  if (hasDates) findDates(rows);
  else for (let row: usize = 0; row < rows; row += 16) v128.store(row, i32x4.splat(NO_DATE), ROW_DATES);
  for (let name: u32 = 0; name < nameCount; name++) findNames(name, rows);
  gatherOtherNames(rows);
  flagRuledRows(rows);
  let row: usize = 0;
  // The general passes are slow on a single row, so they get the rest of a stretch in which over a tenth need them.
  for (let others: usize = 0; isPlainSum && row < rows && others * 40 < row + 160; others++) {
    row = addPlainRows(row, rows);
    if (row === rows) break;
    finishRows(row, row + 4, addressOffset);
    row += 4;
  }
  if (row < rows) finishRows(row, rows, addressOffset);
}

/** The passes after the lookups. For any query but a plain sum, `first` is 0. */
function finishRows(first: usize, rows: usize, addressOffset: i64): void {
  gatherFlags(first, rows);
  for (let input: u32 = 0; input < inputCount; input++) readNumbers(input, first, rows);
  evaluateFormulas(rows, addressOffset);
  applyVerdicts(first, rows, lines);
  if (!namesAreGroups) findGroups(rows);
  accumulate(first, rows);
}

/** Gives each row the flags of its date and first name, and counts it as a hit on its date. */
export function gatherFlags(first: usize, rows: usize): void {
  const names = nameCount > 0 && nameColumn(0).offset !== NO_OFFSET ? nameColumn(0).entries : ROW_DATES;
  for (let row = first; row < rows; row += 4) {
    const date = load<usize>(row, ROW_DATES);
    store<u32>(date, load<u32>(date, HITS) + 1, HITS);
    inline.always(addFlags(row, load<u32>(date, FLAGS) | load<u32>(load<usize>(names + row), FLAGS)));
  }
}

export function gatherOtherNames(rows: usize): void {
  for (let name: u32 = 1; name < nameCount; name++) {
    if (nameColumn(name).offset === NO_OFFSET) continue;
    const entries = nameColumn(name).entries;
    for (let row: usize = 0; row < rows; row += 4)
      inline.always(addFlags(row, load<u32>(load<usize>(entries + row), FLAGS)));
  }
}
