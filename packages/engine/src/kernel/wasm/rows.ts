// The second pass over a stretch: finds its rows, and sees to it that their separators lie a fixed stride apart, so
// that a column can be walked with one addition for each row. A slot is the address of a separator in such a list.
import {
  EVENED_SEPARATORS,
  MAX_ROWS,
  PLACES_BYTES,
  QUOTED_BREAKS,
  ROW_FIRST_SLOTS,
  ROW_FLAGS,
  ROW_LAST_SLOTS,
  SEPARATORS,
  UNUSUAL,
} from './layout';
import { initialFlags, usedWidth, usualWidth, width } from './program';
import { breakCount, origin, quotedBreaksEnd, separatorsEnd } from './separators';
import { CR, LF } from './vectors';

const CRLF: u32 = (LF << 8) + CR;

/** The stretch has more rows than the lists have room for. */
export let hasMoreRows = false;
export let stride: usize = 0;
let firstSlot: usize = 0;
/** `lineOf` has counted this many line ends, in the quoted breaks before this one. */
let quotedLines: u32 = 0;
let nextQuotedBreak: usize = 0;

/** The slot of the separator before a used cell. The row after the last has one for its first cell. */
export function slotBefore(row: usize, column: usize): usize {
  return firstSlot + (row >> 2) * stride + column;
}

export function addressIn(slot: usize): usize {
  return origin + load<u16>(slot);
}

export function startOf(row: usize, column: usize): usize {
  return addressIn(slotBefore(row, column)) + 1;
}

export function endOf(row: usize, column: usize): usize {
  return addressIn(slotBefore(row, column) + 2);
}

/** In `SEPARATORS`, which has the unused cells too: the slot before the row, and that of its line end. */
export function firstSlotOf(row: usize): usize {
  return firstSlot === SEPARATORS ? slotBefore(row, 0) : load<usize>(row, ROW_FIRST_SLOTS);
}

export function lastSlotOf(row: usize): usize {
  return firstSlot === SEPARATORS ? slotBefore(row, width) : load<usize>(row, ROW_LAST_SLOTS);
}

export function addFlags(row: usize, flags: u32): void {
  store<u32>(row, load<u32>(row, ROW_FLAGS) | flags, ROW_FLAGS);
}

/** The line ends in the stretch before a row. It must be asked about the rows in order. */
export function lineOf(row: usize): u32 {
  const start = startOf(row, 0);
  for (; nextQuotedBreak < quotedBreaksEnd && load<usize>(nextQuotedBreak) < start; nextQuotedBreak += 4) {
    quotedLines += <u32>!isCrLf(load<usize>(nextQuotedBreak));
  }
  return (<u32>row >> 2) + quotedLines;
}

/** Lets `lineOf` be asked about the stretch's first row again. */
export function restartLines(): void {
  quotedLines = 0;
  nextQuotedBreak = QUOTED_BREAKS;
}

function isBreak(at: usize): bool {
  return <bool>(<i32>(load<u8>(at) === LF) | <i32>(load<u8>(at) === CR));
}

function isCrLf(at: usize): bool {
  return load<u16>(at) === CRLF;
}

/** Finds the rows that end before `trusted`, gives them their first flags, and returns the offset past the last. */
export function findRows(trusted: usize): usize {
  let lastSlot = separatorsEnd - 2;
  while (addressIn(lastSlot) >= trusted) lastSlot -= 2;
  restartLines();
  const even = width === usualWidth ? countEvenRows(lastSlot) : 0;
  if (even === 0) return evenOutRows(lastSlot);

  hasMoreRows = even > MAX_ROWS;
  const rows: usize = 4 * min(even, MAX_ROWS);
  const flags = i32x4.splat(initialFlags);
  for (let row: usize = 0; row < rows; row += 16) v128.store(row, flags, ROW_FLAGS);
  return rows;
}

/** Steps the first row's width at a time. That was right if it met every line break; if not, it returns 0. */
function countEvenRows(lastSlot: usize): usize {
  if (SEPARATORS + width > lastSlot) return 0;
  const crLf = isCrLf(addressIn(SEPARATORS + width));
  const step = crLf ? width + 2 : width;
  const rows = (lastSlot - SEPARATORS) / step;
  const end = SEPARATORS + rows * step;
  const beforeOrigin = origin - 1;
  // The bits in which any row's last two bytes differ from CRLF.
  let differences: u32 = 0;
  for (let slot = end; slot > SEPARATORS; slot -= step) differences |= load<u16>(beforeOrigin + load<u16>(slot)) ^ CRLF;

  let breaks = <u32>(crLf ? 2 * rows : rows);
  for (let slot = end + 2; slot < separatorsEnd; slot += 2) breaks += <u32>isBreak(addressIn(slot));
  firstSlot = SEPARATORS;
  stride = step;
  return (crLf ? differences : differences >> 8) === 0 && breaks === breakCount ? rows : 0;
}

/** Copies the separators around each row's used cells to a list of their own. A short row repeats its last. */
function evenOutRows(lastSlot: usize): usize {
  firstSlot = EVENED_SEPARATORS;
  stride = usedWidth + 2;
  const mostRows: usize = 4 * min(MAX_ROWS, (PLACES_BYTES - 32) / stride);
  let before = SEPARATORS;
  let to = firstSlot;
  let row: usize = 0;
  store<u16>(to, 0);
  for (let slot = SEPARATORS + 2; slot <= lastSlot && row < mostRows; slot += 2) {
    const lineEnd = addressIn(slot);
    if (!isBreak(lineEnd)) continue;
    for (let at: usize = 2; at < stride; at += 16) v128.store(to + at, v128.load(before + at));
    for (let at = slot - before + 2; at < stride; at += 2) store<u16>(to + at, lineEnd - origin);
    store<u32>(row, fits(before, slot) ? initialFlags : initialFlags | UNUSUAL, ROW_FLAGS);
    store<u32>(row, before, ROW_FIRST_SLOTS);
    store<u32>(row, slot, ROW_LAST_SLOTS);
    const crLf = <usize>isCrLf(lineEnd);
    to += stride;
    store<u16>(to, lineEnd + crLf - origin);
    slot += 2 * crLf;
    before = slot;
    row += 4;
  }
  hasMoreRows = row === mostRows;
  return row;
}

/** A row may lack cells that have no name, or have more if they are empty and most rows have them too. */
function fits(before: usize, last: usize): bool {
  const used = before + usedWidth;
  if (last < used || last > before + usualWidth) return false;
  return last <= before + width || 2 * (addressIn(last) - addressIn(used)) === last - used;
}
