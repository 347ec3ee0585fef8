import { COLUMN_BYTES } from './layout';

/** Where the last line that `gather` wrote ends. */
export let gatheredEnd: usize = 0;

/** Writes whole lines from `to` on, until it has passed `enough`. Returns how many. */
export function gather(columns: usize, columnsEnd: usize, rows: u32, to: usize, enough: usize): u32 {
  let row: usize = 0;
  for (; row < 4 * rows && to < enough; row += 4) {
    let column = columns;
    do {
      const bound = load<usize>(column, 4) + 4 * load<usize>(load<usize>(column) + row);
      const start = load<usize>(bound);
      to = inline.always(copy(to, start, load<usize>(bound, 4) - start));
      column += COLUMN_BYTES;
    } while (column < columnsEnd);
  }
  gatheredEnd = to;
  return <u32>row >> 2;
}

/** Returns where the copy ends. Up to 16 bytes more are written. */
export function copy(to: usize, from: usize, length: usize): usize {
  v128.store(to, v128.load(from));
  for (let at: usize = 16; at < length; at += 16) v128.store(to + at, v128.load(from + at));
  return to + length;
}
