// The second pass over a stretch: lists the rows that have the table's cells. A row is known by its offset in the lists.
import { LINE_ENDS, ROWS, SEPARATORS } from './layout';
import { isCrLf, lineEndsEnd, separatorsEnd } from './separators';
import { usedWidth, usualWidth, width } from './settings';

/** The list stops before a row that is short or too wide. */
export let metMisfit = false;

/** Columns, like rows, are offsets in bytes. */
export function startOf(row: usize, column: usize): usize {
  return load<usize>(load<usize>(row, ROWS) + column) + 1;
}

export function endOf(row: usize, column: usize): usize {
  return load<usize>(load<usize>(row, ROWS) + column, 4);
}

/** Lists the rows from `first` that end before `trusted`, and returns the offset past the last. */
export function listRows(first: usize, trusted: usize): usize {
  const lines = lineEndsEnd - LINE_ENDS;
  const slots = separatorsEnd;
  const cells = width;
  let before = SEPARATORS - 4;
  let row: usize = 0;
  store<u32>(before, first - 1);
  metMisfit = false;
  for (; row < lines; row += 4) {
    const lineEnd = load<usize>(row, LINE_ENDS);
    if (lineEnd >= trusted) break;
    let last = before + cells;
    if (<i32>(last >= slots) | <i32>(load<usize>(last) !== lineEnd)) {
      last = inline.always(lastSlotOfRagged(before, lineEnd));
      metMisfit = last === 0;
      if (last === 0) break;
    }
    store<u32>(row, before, ROWS);
    before = last + 4 * <usize>isCrLf(lineEnd);
  }
  return row;
}

/** The slot of the line end of a row that is not as wide as the header; 0 if the reader must look at it. */
function lastSlotOfRagged(before: usize, lineEnd: usize): usize {
  let last = before + 4;
  while (load<usize>(last) !== lineEnd) last += 4;
  const used = before + usedWidth;
  if (last < used || last > before + usualWidth) return 0;
  return last < before + width || 4 * (lineEnd - load<usize>(used)) === last - used ? last : 0;
}
