// Gathers skipped rows for the list of rejects. The host takes them in batches, as a call and a string for each row
// would cost more than all the rest of a file with many.
import { copyBytes } from './heap';
import { listRejects } from './host';
import { MAX_WAITING_REJECTS, REJECT_BYTES, REJECT_TEXTS, REJECT_TEXTS_BYTES, REJECTS, SHOWN_BYTES } from './layout';

let count: usize = 0;
let textBytes: usize = 0;

export function resetRejects(): void {
  count = textBytes = 0;
}

export function addReject(signature: usize, start: usize, end: usize, line: u32): void {
  const length = min(end - start, SHOWN_BYTES);
  inline.always(copyBytes(REJECT_TEXTS + textBytes, start, length));
  textBytes += length;
  const entry = REJECTS + REJECT_BYTES * count++;
  store<u32>(entry, signature);
  store<u32>(entry, line, 4);
  store<u32>(entry, textBytes, 8);
  if (count === MAX_WAITING_REJECTS || textBytes + SHOWN_BYTES > REJECT_TEXTS_BYTES) flushRejects();
}

/** Must be called before the reader takes a row, so that the list stays in the file's order. */
export function flushRejects(): void {
  if (count > 0) listRejects(count, textBytes);
  resetRejects();
}
