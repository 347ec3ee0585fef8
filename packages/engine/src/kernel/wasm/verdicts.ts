// Decides, in the file's order, what becomes of each row. A row with no flag against it is counted or filtered. Any
// other gets a signature: all that the classifier's verdict could depend on. The reader takes the first row with each
// signature, and its verdict then holds for the rest.
import { takeRow } from './host';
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
  HEADER_NAME,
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
import { addReject, flushRejects } from './rejects';
import { addFlags, addressIn, endOf, firstSlotOf, lastSlotOf, lineOf, startOf } from './rows';
import { hasRules, NO_RULE, ruleOf, UNDECIDED } from './rules';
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
    if (<u16>firstFilled(firstSlotOf(row), lastSlotOf(row), 0) !== 0) addFlags(row, UNUSUAL);
  }
}

/**
 * The traits of the first cell between two slots that is not blank, with its place in the high half; or else `BLANK`.
 * The cell after the slot `plain` is known to have no trait.
 */
function firstFilled(before: usize, last: usize, plain: usize): u32 {
  const wanted = hasDates ? BLANK | SUMMARY_LABEL | SUBTOTAL_LABEL : BLANK | SUMMARY_LABEL;
  for (let slot = before; slot < last; slot += 2) {
    if (load<u16>(slot, 2) === load<u16>(slot) + 1) continue;
    const traits = slot === plain ? 0 : traitsOf(addressIn(slot) + 1, addressIn(slot + 2), wanted);
    if (!(traits & BLANK)) return traits | ((<u32>(slot - before)) << 15);
  }
  return BLANK;
}

/** The `HEADERS` of all the cells between two slots, ORed. */
function headersAmong(before: usize, last: usize, plain: usize): u32 {
  let headers: u32 = 0;
  for (let slot = before; slot < last; slot += 2) {
    if (slot === plain || load<u16>(slot, 2) === load<u16>(slot) + 1) continue;
    headers |= inline.always(headersIn(addressIn(slot) + 1, addressIn(slot + 2)));
  }
  return headers;
}

function applyVerdict(row: usize, firstLine: u32): void {
  const signature = signatureOf(row);
  const needsReader =
    signature === 0 || isNew || load<u32>(signature, FLAGS) & FOR_READER || hasNewExample(row, signature);
  if (needsReader) {
    flushRejects();
    takeRow(signature, startOf(row, 0), startOf(row + 4, 0), firstLine + lineOf(row));
    leaveOut(row, false);
    return;
  }

  const verdict = load<u32>(signature, FLAGS);
  store<u32>(signature, load<u32>(signature, HITS) + 1, HITS);
  if (verdict & EVIDENCE && load<u32>(row, ROW_FLAGS) & UNSEEN) markSeen(row);
  if (verdict & COUNTED && load<u32>(row, ROW_FLAGS) & UNSEEN) markQualifiersSeen(row);
  if (fillsNames && verdict & CARRIES) carryNames(row);
  if (verdict & LISTED) addReject(signature, startOf(row, 0), addressIn(lastSlotOf(row)), firstLine + lineOf(row));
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

  const rule = hasRules() ? ruleOf(row) : NO_RULE;
  // The first key's entry has its cell's traits. Without such a cell, the worst is assumed.
  const key = nameColumn(0);
  const hasKeyCell = keyCount > 0 && key.offset !== NO_OFFSET;
  const keyFlags = hasKeyCell ? load<u32>(load<usize>(key.entries + row), FLAGS) : UNUSUAL | HEADER_NAME;
  const plain = keyFlags & (UNUSUAL | HEADER_NAME) ? 0 : before + key.offset;
  // A row with a date is no row of totals by its label, and no header unless its key says so.
  const first = flags & UNDATED || rule !== NO_RULE ? inline.always(firstFilled(before, last, plain)) : 0;
  const beyond = cells > width ? firstFilled(before + usedWidth, last, 0) : BLANK;
  const header = keyFlags & HEADER_NAME ? headersIn(startOf(row, headerColumn), endOf(row, headerColumn)) : 0;
  const mayHoldHeaders = flags & NO_NUMBER && (flags & UNDATED || keyFlags & HEADER_NAME);
  const anywhere = mayHoldHeaders ? inline.always(headersAmong(before, last, plain)) : 0;
  if ((first | beyond | header | anywhere) & FOR_READER || rule === UNDECIDED) return 0;
  if (cells > usualWidth && beyond === BLANK && mayHaveSplitNumber(before)) return 0;

  store<u32>(SCRATCH, ((<u32>cells) << 16) | (anywhere << 8) | header | (beyond & BLANK), 4);
  store<u32>(SCRATCH, first, 8);
  store<u32>(SCRATCH, classOf(load<usize>(row, ROW_DATES)), 12);
  // Any cell may tell a repeated header from that of another table, so such a row's whole text is in its signature.
  store<u32>(SCRATCH, anywhere === 0 ? 0 : findCell(headerRows, addressIn(before) + 1, addressIn(last)), 16);
  let to = SCRATCH + 20;
  if (fillsNames) to = fillNames(row, to);
  // The columns lie side by side: the keys, those of conditions, the qualifiers and the inputs.
  for (let index: u32 = 0, columns = nameCount + inputCount; index < columns; index++, to += 2) {
    store<u16>(to, classOf(load<usize>(nameColumn(index).entries + row)));
  }
  // The constant keeps the key from beginning as `NO_CELL` does.
  store<u32>(SCRATCH, (load<u32>(row, ROW_FLAGS) & MISMATCHES) | 0x80 | (rule << 8));
  return inline.always(find(signatures, SCRATCH, to - SCRATCH));
}

/** Gives each blank key the name above. Writes the classes of the cells as written, and returns where those end. */
function fillNames(row: usize, to: usize): usize {
  for (let key: u32 = 0; key < keyCount; key++, to += 2) {
    const column = nameColumn(key);
    const written = load<usize>(column.entries + row);
    store<u16>(to, classOf(written));
    if (!(load<u32>(written, FLAGS) & BLANK_NAME)) continue;
    store<u32>(column.entries + row, column.above);
    addFlags(row, load<u32>(column.above, FLAGS) & MISMATCHES);
  }
  return to;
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
