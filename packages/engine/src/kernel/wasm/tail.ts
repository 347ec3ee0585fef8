// Keeps copies of the last rows that have a number, among which a file prints its grand total.
import { copyBytes } from './heap';
import {
  FOR_READER,
  NO_NUMBER,
  ROW_FLAGS,
  TAIL,
  TAIL_ENTRY_BYTES,
  TAIL_LENGTH,
  TAIL_LINE,
  TAIL_ROWS,
  TAIL_TEXT,
} from './layout';
import { lineOf, restartLines, startOf } from './rows';

/** How many rows were kept. The list at `TAIL` is a ring that holds the last `TAIL_ROWS` of them. */
export let tailCount: u32 = 0;

export function resetTail(): void {
  tailCount = 0;
}

/** The reader keeps the rows that it takes. */
function isKept(row: usize): bool {
  return (load<u32>(row, ROW_FLAGS) & (NO_NUMBER | FOR_READER)) === 0;
}

/** `firstLine` is that of the stretch, within the range. `addressOffset` turns an address into a position. */
export function keepTail(rows: usize, firstLine: f64, addressOffset: i64): void {
  let row = rows;
  for (let found: u32 = 0; row > 0 && found < TAIL_ROWS; found += <u32>isKept(row)) row -= 4;
  restartLines();
  for (; row < rows; row += 4) {
    if (!isKept(row)) continue;
    const entry = TAIL + TAIL_ENTRY_BYTES * (tailCount++ % TAIL_ROWS);
    const start = startOf(row, 0);
    const length = startOf(row + 4, 0) - start;
    store<f64>(entry, <f64>(addressOffset + start));
    store<f64>(entry, firstLine + lineOf(row), TAIL_LINE);
    store<u32>(entry, length, TAIL_LENGTH);
    inline.always(copyBytes(entry + TAIL_TEXT, start, length));
  }
}
