// The second pass over a stretch: finds the rows that have the table's cells, and sees to it that their separators lie
// a fixed stride apart. A row is known by its offset in the lists of rows.
import { EVENED_SEPARATORS, QUOTED_BREAKS, SEPARATORS } from './layout';
import { breakCount, origin, quotedBreaksEnd, separatorsEnd } from './separators';
import { usedWidth, usualWidth, width } from './settings';

const LF: u32 = 0x0a;
export const CR: u32 = 0x0d;
const CRLF: u32 = (LF << 8) + CR;

/** The rows stop before one that is short or too wide. */
export let metMisfit = false;
export let stride: usize = 0;
let firstSlot: usize = 0;

/** The slot of the separator before a cell. The row after the last has one for its first cell. */
export function slotBefore(row: usize, column: usize): usize {
  return firstSlot + (row >> 2) * stride + column;
}

function addressIn(slot: usize): usize {
  return origin + load<u16>(slot);
}

export function startOf(row: usize, column: usize): usize {
  return addressIn(slotBefore(row, column)) + 1;
}

export function endOf(row: usize, column: usize): usize {
  return addressIn(slotBefore(row, column) + 2);
}

function isBreak(at: usize): bool {
  return <bool>(<i32>(load<u8>(at) === LF) | <i32>(load<u8>(at) === CR));
}

function isCrLf(at: usize): bool {
  return load<u16>(at) === CRLF;
}

/** Finds the rows that end before `trusted`, and returns the offset past the last. */
export function findRows(trusted: usize): usize {
  let lastSlot = separatorsEnd - 2;
  while (addressIn(lastSlot) >= trusted) lastSlot -= 2;
  metMisfit = false;
  const rows = width === usualWidth ? countEvenRows(lastSlot) : 0;
  return 4 * (rows > 0 ? rows : evenOutRows(lastSlot));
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

/** Copies the separators around each row's used cells to a list of their own. */
function evenOutRows(lastSlot: usize): usize {
  firstSlot = EVENED_SEPARATORS;
  stride = usedWidth + 2;
  let before = SEPARATORS;
  let to = firstSlot;
  store<u16>(to, 0);
  for (let slot = SEPARATORS + 2; slot <= lastSlot; slot += 2) {
    const lineEnd = addressIn(slot);
    if (!isBreak(lineEnd)) continue;
    metMisfit = !fits(before, slot);
    if (metMisfit) break;
    for (let at: usize = 2; at < stride; at += 16) v128.store(to + at, v128.load(before + at));
    const crLf = <usize>isCrLf(lineEnd);
    to += stride;
    store<u16>(to, lineEnd + crLf - origin);
    slot += 2 * crLf;
    before = slot;
  }
  return (to - firstSlot) / stride;
}

/** A row may lack cells that have no name, or have more if they are empty and most rows have them too. */
function fits(before: usize, last: usize): bool {
  const used = before + usedWidth;
  if (last < used || last > before + usualWidth) return false;
  return last <= before + width || 2 * (addressIn(last) - addressIn(used)) === last - used;
}

/** The line ends within quotes, up to an address. */
export function quotedLinesBefore(end: usize): u32 {
  let lines: u32 = 0;
  for (let slot = QUOTED_BREAKS; slot < quotedBreaksEnd && load<usize>(slot) < end; slot += 4) {
    lines += <u32>!isCrLf(load<usize>(slot));
  }
  return lines;
}
