// Keeps the places of a run's last rows that have a number, among which a file prints its grand total.
import { FOR_READER, NO_NUMBER, ROW_FLAGS, TAIL, TAIL_ENTRY_BYTES, TAIL_ROWS } from './layout';
import { lineOf, restartLines, startOf } from './rows';

/** How many rows of this run were kept. The list at `TAIL` is a ring that holds the last `TAIL_ROWS` of them. */
export let tailCount: u32 = 0;

export function resetTail(): void {
  tailCount = 0;
}

/** The reader keeps the rows that it takes. */
function isKept(row: usize): bool {
  return (load<u32>(row, ROW_FLAGS) & (NO_NUMBER | FOR_READER)) === 0;
}

export function keepTail(rows: usize, firstLine: u32): void {
  let row = rows;
  for (let found: u32 = 0; row > 0 && found < TAIL_ROWS; found += <u32>isKept(row)) row -= 4;
  restartLines();
  for (; row < rows; row += 4) {
    if (!isKept(row)) continue;
    const entry = TAIL + TAIL_ENTRY_BYTES * (tailCount++ % TAIL_ROWS);
    store<u32>(entry, startOf(row, 0));
    store<u32>(entry, startOf(row + 4, 0), 4);
    store<u32>(entry, firstLine + lineOf(row), 8);
  }
}
