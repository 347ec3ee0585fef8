// WebAssembly has no prefetch. Loads that do not depend on each other overlap all the same, so touching the entries
// of a whole stretch in tight loops costs a fraction of missing the cache once for each row.
import { endOf, startOf } from './cells';
import { LINE_ENDS, NAMES, SEPARATORS, UPCOMING } from './layout';
import { lineEndsEnd, nextLine, separatorsEnd } from './separators';
import { nameColumn, width } from './settings';
import { hashOf, highKey, INLINE_KEY, lowKey, metaOf, slotOf } from './table';

export function warmNames(first: usize, trusted: usize): void {
  let upcoming = UPCOMING;
  let row = SEPARATORS - 4;
  let rowStart = first;
  for (let line = LINE_ENDS; line < lineEndsEnd; line += 4, row += width, upcoming += 4) {
    const lineEnd = load<usize>(line);
    if (lineEnd >= trusted || row + width >= separatorsEnd || load<usize>(row + width) !== lineEnd) break;
    const start = nameColumn === 0 ? rowStart : startOf(row, nameColumn);
    const length = min(endOf(row, nameColumn) - start, INLINE_KEY);
    const hash = inline.always(hashOf(lowKey(start, length), highKey(start, length), metaOf(length, 0)));
    store<u32>(upcoming, slotOf(NAMES, hash));
    rowStart = nextLine(lineEnd);
  }
  // From slots to entries, and from entries to their first bytes.
  for (let at = UPCOMING; at < upcoming; at += 4) store<u32>(at, load<usize>(load<u32>(at)));
  for (let at = UPCOMING; at < upcoming; at += 4) store<u32>(at, load<usize>(load<u32>(at)));
}
