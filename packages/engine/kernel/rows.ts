// The second pass over a stretch: lists the rows that have the table's cells. A row is known by its offset in the lists.
import { QUOTED_BREAKS, ROWS, SEPARATORS } from './layout';
import { breakCount, quotedBreaksEnd, separatorsEnd } from './separators';
import { usedWidth, usualWidth, width } from './settings';

const LF: u32 = 0x0a;
const CR: u32 = 0x0d;

/** The list stops before a row that is short or too wide. */
export let metMisfit = false;

/** Columns, like rows, are offsets in bytes. The row after the last has a start too. */
export function startOf(row: usize, column: usize): usize {
  return load<usize>(load<usize>(row, ROWS) + column) + 1;
}

export function endOf(row: usize, column: usize): usize {
  return load<usize>(load<usize>(row, ROWS) + column, 4);
}

function isBreak(at: usize): bool {
  return <bool>(<i32>(load<u8>(at) === LF) | <i32>(load<u8>(at) === CR));
}

function isCrLf(at: usize): bool {
  return load<u16>(at) === (LF << 8) + CR;
}

/** Lists the rows that end before `trusted`, and returns the offset past the last. */
export function listRows(trusted: usize): usize {
  metMisfit = false;
  const rows = width === usualWidth ? listEvenRows(trusted) : 0;
  return rows > 0 ? rows : listRaggedRows(trusted);
}

/** Steps a row's width at a time. That was right if it met every line break; if not, it returns 0. */
function listEvenRows(trusted: usize): usize {
  const step = width;
  const slots = separatorsEnd;
  let before = SEPARATORS - 4;
  let row: usize = 0;
  let breaks: u32 = 0;
  for (; before + step < slots; row += 4) {
    const lineEnd = load<usize>(before + step);
    if (lineEnd >= trusted) break;
    store<u32>(row, before, ROWS);
    before += step;
    if (load<u8>(lineEnd) === LF) continue;
    if (!isCrLf(lineEnd)) return 0;
    before += 4;
    breaks++;
  }
  store<u32>(row, before, ROWS);
  for (let slot = before + 4; slot < slots; slot += 4) breaks += <u32>isBreak(load<usize>(slot));
  return breaks + <u32>(row >> 2) === breakCount ? row : 0;
}

function listRaggedRows(trusted: usize): usize {
  let before = SEPARATORS - 4;
  let row: usize = 0;
  for (let slot = SEPARATORS; slot < separatorsEnd && load<usize>(slot) < trusted; slot += 4) {
    const lineEnd = load<usize>(slot);
    if (!isBreak(lineEnd)) continue;
    metMisfit = !fits(before, slot);
    if (metMisfit) break;
    store<u32>(row, before, ROWS);
    row += 4;
    if (isCrLf(lineEnd)) slot += 4;
    before = slot;
  }
  store<u32>(row, before, ROWS);
  return row;
}

/** A row may lack cells that have no name, or have more if they are empty and most rows have them too. */
function fits(before: usize, last: usize): bool {
  const used = before + usedWidth;
  if (last < used || last > before + usualWidth) return false;
  return last <= before + width || 4 * (load<usize>(last) - load<usize>(used)) === last - used;
}

/** The line ends within quotes, up to an address. */
export function quotedLinesBefore(end: usize): u32 {
  let lines: u32 = 0;
  for (let slot = QUOTED_BREAKS; slot < quotedBreaksEnd && load<usize>(slot) < end; slot += 4) {
    lines += <u32>!isCrLf(load<usize>(slot));
  }
  return lines;
}
