// Decides, in the file's order, what becomes of each row. A row with no flag against it is counted or filtered. Any
// other gets a signature: all that the classifier's verdict could depend on. The reader takes the first row with each
// signature, and its verdict then holds for the rest.
import { listReject, takeRow } from './host';
import {
  BLANK,
  BLANK_NAME,
  CARRIES,
  COUNTED,
  ENTRY_BYTES,
  EVIDENCE,
  EXAMPLE_BIT,
  EXAMPLE_COLUMN,
  FLAGS,
  FOR_READER,
  HITS,
  LEFT_OUT,
  LISTED,
  MISSES_EXCLUDE,
  MISSES_FILTERS,
  MISSES_NEGATE,
  NO_NUMBER,
  ROW_DATES,
  ROW_FLAGS,
  ROW_GROUPS,
  SCRATCH,
  SUBTOTAL_LABEL,
  SUMMARY_LABEL,
  UNCOUNTED_HITS,
  UNDATED,
  UNSEEN,
  UNUSUAL,
} from './layout';
import {
  discardedGroup,
  fillsNames,
  firstQualifier,
  hasDates,
  hasSections,
  headerColumn,
  inputColumn,
  inputCount,
  keyCount,
  NO_OFFSET,
  nameColumn,
  nameCount,
  usedWidth,
  usualWidth,
  width,
} from './program';
import { addFlags, addressIn, endOf, firstSlotOf, lastSlotOf, lineOf, startOf } from './rows';
import { ruleOf, UNDECIDED } from './rules';
import { find, findCell, isNew, newTable } from './table';
import { headersIn, resetTraits, traitsOf } from './traits';
import { DELIMITERS, QUOTES, SPACE } from './vectors';

const MISMATCHES: u32 = MISSES_FILTERS | MISSES_EXCLUDE | MISSES_NEGATE;
const NEEDS_VERDICT: u32 = UNUSUAL | UNSEEN | FOR_READER;
/** Of these flags, a row that is plainly counted has `MISSES_EXCLUDE` alone. */
export const DECIDING: u32 = NEEDS_VERDICT | MISSES_FILTERS | MISSES_EXCLUDE;

/** The rows that were plainly filtered, and so have no signature to count them. */
export let filteredRows: u32 = 0;
let signatures: usize = 0;
/** The cells that have been offered to a warning as examples. */
let examples: usize = 0;
let headerRows: usize = 0;

export function resetVerdicts(): void {
  filteredRows = 0;
  signatures = newTable(ENTRY_BYTES);
  examples = newTable(ENTRY_BYTES);
  headerRows = newTable(ENTRY_BYTES);
  resetTraits();
}

/** `firstLine` is that of the stretch, within the run. */
export function applyVerdicts(first: usize, rows: usize, firstLine: u32): void {
  // Where the first key is the first cell, its own entry has the flag.
  if (keyCount === 0 || nameColumn(0).offset > 0) flagLabelledRows(first, rows);
  for (let row = first; row < rows; row += 4) {
    if (!fillsNames && !hasSections) row = inline.always(nextWith(row, rows, DECIDING, MISSES_EXCLUDE));
    if (row >= rows) return;
    if (hasSections) enterSection(row);
    const flags = load<u32>(row, ROW_FLAGS);
    if (flags & NEEDS_VERDICT) {
      applyVerdict(row, firstLine);
      continue;
    }
    if (fillsNames) carryNames(row);
    if ((flags & DECIDING) === MISSES_EXCLUDE) continue;
    filteredRows++;
    leaveOut(row, true);
  }
}

/** The first row from `first` on whose flags, under the mask, are not the usual ones. It may be past `rows`. */
function nextWith(first: usize, rows: usize, mask: u32, usual: u32): usize {
  const masks = i32x4.splat(mask);
  const usuals = i32x4.splat(usual);
  let row = first;
  for (; row < rows; row += 32) {
    const low = i32x4.eq(v128.and(v128.load(row, ROW_FLAGS), masks), usuals);
    const high = i32x4.eq(v128.and(v128.load(row, ROW_FLAGS + 16), masks), usuals);
    const others = i8x16.bitmask(i16x8.narrow_i32x4_s(low, high)) ^ 0xffff;
    if (others !== 0) return row + 2 * ctz(others);
  }
  return row;
}

/** A row with no date is a row of totals if its first filled cell reads so. */
function flagLabelledRows(first: usize, rows: usize): void {
  for (
    let row = nextWith(first, rows, UNDATED, 0);
    row < rows;
    row = inline.always(nextWith(row + 4, rows, UNDATED, 0))
  ) {
    if (load<u32>(row, ROW_FLAGS) & UNUSUAL) continue;
    if (<u16>firstFilled(firstSlotOf(row), lastSlotOf(row)) !== 0) addFlags(row, UNUSUAL);
  }
}

/** The traits of the first cell between two slots that is not blank, with its place in the high half; or else `BLANK`. */
function firstFilled(before: usize, last: usize): u32 {
  const wanted = hasDates ? BLANK | SUMMARY_LABEL | SUBTOTAL_LABEL : BLANK | SUMMARY_LABEL;
  for (let slot = before; slot < last; slot += 2) {
    if (load<u16>(slot, 2) === load<u16>(slot) + 1) continue;
    const traits = traitsOf(addressIn(slot) + 1, addressIn(slot + 2), wanted);
    if (!(traits & BLANK)) return traits | ((<u32>(slot - before)) << 15);
  }
  return BLANK;
}

function applyVerdict(row: usize, firstLine: u32): void {
  const signature = signatureOf(row);
  const needsReader =
    signature === 0 || isNew || load<u32>(signature, FLAGS) & FOR_READER || hasNewExample(row, signature);
  if (needsReader) {
    takeRow(signature, startOf(row, 0), startOf(row + 4, 0), firstLine + lineOf(row));
    leaveOut(row, false);
    return;
  }

  const verdict = load<u32>(signature, FLAGS);
  store<u32>(signature, load<u32>(signature, HITS) + 1, HITS);
  if (verdict & EVIDENCE && load<u32>(row, ROW_FLAGS) & UNSEEN) markSeen(row);
  if (verdict & COUNTED && load<u32>(row, ROW_FLAGS) & UNSEEN) markQualifiersSeen(row);
  if (fillsNames && verdict & CARRIES) carryNames(row);
  if (verdict & LISTED) listReject(signature, startOf(row, 0), addressIn(lastSlotOf(row)), firstLine + lineOf(row));
  if (!(verdict & COUNTED)) leaveOut(row, (verdict & EVIDENCE) !== 0);
}

/** The entry of the row's signature, or 0 if only the reader can tell what the row is. Fills in blank names. */
function signatureOf(row: usize): usize {
  const before = firstSlotOf(row);
  const last = lastSlotOf(row);
  const cells = last - before;
  const flags = load<u32>(row, ROW_FLAGS);
  // A lone quoted cell may be a whole row that a spreadsheet wrapped.
  if (flags & FOR_READER || (cells === 2 && mayBeQuoted(addressIn(before) + 1))) return 0;

  const first = firstFilled(before, last);
  const beyond = cells > width ? firstFilled(before + usedWidth, last) : BLANK;
  const header = inline.always(headersIn(startOf(row, headerColumn), endOf(row, headerColumn)));
  let anywhere: u32 = 0;
  for (let slot = flags & NO_NUMBER ? before : last; slot < last; slot += 2) {
    anywhere |= inline.always(headersIn(addressIn(slot) + 1, addressIn(slot + 2)));
  }
  const rule = ruleOf(row);
  if ((first | beyond | header | anywhere) & FOR_READER || rule === UNDECIDED) return 0;
  if (cells > usualWidth && beyond === BLANK && mayHaveSplitNumber(before)) return 0;

  store<u32>(SCRATCH, ((<u32>cells) << 16) | (anywhere << 8) | header | (beyond & BLANK), 4);
  store<u32>(SCRATCH, first, 8);
  store<u32>(SCRATCH, classOf(load<usize>(row, ROW_DATES)), 12);
  // Any cell may tell a repeated header from that of another table, so such a row's whole text is in its signature.
  store<u32>(SCRATCH, anywhere === 0 ? 0 : findCell(headerRows, addressIn(before) + 1, addressIn(last)), 16);
  let to = SCRATCH + 20;
  for (let index = firstQualifier; index < nameCount; index++, to += 4) {
    store<u32>(to, classOf(load<usize>(nameColumn(index).entries + row)));
  }
  for (let input: u32 = 0; input < inputCount; input++, to += 4) {
    store<u32>(to, classOf(load<usize>(inputColumn(input).entries + row)));
  }
  for (let key: u32 = 0; key < keyCount; key++, to += 4) {
    const column = nameColumn(key);
    const written = load<usize>(column.entries + row);
    const name = fillsNames && load<u32>(written, FLAGS) & BLANK_NAME ? column.above : written;
    store<u32>(to, classOf(written) | (classOf(name) << 16));
    store<u32>(column.entries + row, name);
    addFlags(row, load<u32>(name, FLAGS) & MISMATCHES);
  }
  // The constant keeps the key from beginning as `NO_CELL` does.
  store<u32>(SCRATCH, (load<u32>(row, ROW_FLAGS) & MISMATCHES) | 0x80 | (rule << 8));
  return find(signatures, SCRATCH, to - SCRATCH);
}

function classOf(entry: usize): u32 {
  return load<u32>(entry, FLAGS) >>> 16;
}

/** True too for padding or a byte-order mark, behind which a quote may stand. */
function mayBeQuoted(start: usize): bool {
  const byte = load<u8>(start);
  if (byte === load<u8>(DELIMITERS)) return false;
  return byte === load<u8>(QUOTES) || byte === SPACE || byte === 0x09 || byte === 0xef;
}

/** Whether a cell that follows an input may begin with a digit. */
function mayHaveSplitNumber(before: usize): bool {
  for (let input: u32 = 0; input < inputCount; input++) {
    const next = addressIn(before + inputColumn(input).offset + 2) + 1;
    if (<u32>load<u8>(next) - 0x30 <= 9 || mayBeQuoted(next)) return true;
  }
  return false;
}

/** Whether the verdict's warning still wants examples, and has not been offered this row's. */
function hasNewExample(row: usize, signature: usize): bool {
  const column = load<i32>(signature, EXAMPLE_COLUMN);
  if (column < 0) return false;
  const slot = firstSlotOf(row) + 2 * column;
  const example = findCell(examples, addressIn(slot) + 1, addressIn(slot + 2));
  const offered = load<u32>(example, FLAGS);
  store<u32>(example, offered | load<u32>(signature, EXAMPLE_BIT), FLAGS);
  return !(offered & load<u32>(signature, EXAMPLE_BIT));
}

function markSeen(row: usize): void {
  clearUnseen(load<usize>(row, ROW_DATES));
  for (let input: u32 = 0; input < inputCount; input++) clearUnseen(load<usize>(inputColumn(input).entries + row));
}

function markQualifiersSeen(row: usize): void {
  for (let index = firstQualifier; index < nameCount; index++)
    clearUnseen(load<usize>(nameColumn(index).entries + row));
}

function clearUnseen(entry: usize): void {
  store<u32>(entry, load<u32>(entry, FLAGS) & ~UNSEEN, FLAGS);
}

/** Gives the row the name of the nearest heading above, which the reader took. */
function enterSection(row: usize): void {
  for (let key: u32 = 0; key < keyCount; key++) {
    const column = nameColumn(key);
    if (column.offset !== NO_OFFSET) continue;
    store<u32>(column.entries + row, column.above);
    addFlags(row, load<u32>(column.above, FLAGS));
  }
}

function carryNames(row: usize): void {
  for (let key: u32 = 0; key < keyCount; key++) nameColumn(key).above = load<usize>(nameColumn(key).entries + row);
}

/** The lookups counted every row as a hit on its date and shapes, so one that is no evidence is taken off again. */
function leaveOut(row: usize, isEvidence: bool): void {
  addFlags(row, LEFT_OUT);
  store<u32>(row, discardedGroup, ROW_GROUPS);
  const date = load<usize>(row, ROW_DATES);
  if (!isEvidence) store<u32>(date, load<u32>(date, HITS) - 1, HITS);
  for (let input: u32 = 0; input < inputCount; input++) {
    const shape = load<usize>(inputColumn(input).entries + row);
    if (isEvidence) store<u32>(shape, load<u32>(shape, UNCOUNTED_HITS) + 1, UNCOUNTED_HITS);
    else store<u32>(shape, load<u32>(shape, HITS) - 1, HITS);
  }
}
