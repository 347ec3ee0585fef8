// Whether a cell is blank, a label such as `Total`, or a header. These are asked of cells that may never repeat, such as
// ids, so the host cannot be asked about each. A trie over a cell's first or last bytes rules out nearly all of them.
import { allocate } from './heap';
import { defineTraits, mayHaveTrait } from './host';
import {
  BLANK,
  ENTRY_BYTES,
  FLAGS,
  FOR_READER,
  HEADER_STARTS,
  HEADERS,
  LABEL_ENDS,
  LABEL_STARTS,
  SUBTOTAL_LABEL,
  SUMMARY_LABEL,
} from './layout';
import { findCell, isNew, newTable } from './table';
import { QUOTES, SPACE } from './vectors';

/** A node has a child for each byte: another node, `RULED_OUT`, or 0 until the host has been asked. */
const NODE_BYTES: usize = 4 * 256;
const RULED_OUT: usize = 1;
/** Past either of these, a cell is looked up whole. */
const MAX_DEPTH: usize = 24;
const MAX_NODES = 4096;
/** A label's ending is looked for only within so many characters, which need not be the cell's last. */
const LONGEST_LABEL: usize = 200;

let roots: usize = 0;
let nodes = 0;
let table: usize = 0;

export function resetTraits(): void {
  roots = allocate(3 * NODE_BYTES);
  nodes = 0;
  table = newTable(ENTRY_BYTES);
}

/** Those of the `wanted` traits that the cell has, and `FOR_READER` if the host cannot tell. */
export function traitsOf(start: usize, end: usize, wanted: u32): u32 {
  let first = start;
  let last = end;
  if (first < last && load<u8>(first) === load<u8>(QUOTES)) {
    first++;
    last -= <usize>(load<u8>(last - 1) === load<u8>(QUOTES));
  }
  while (first < last && load<u8>(first) === SPACE) first++;
  if (first >= last) return wanted & BLANK;
  while (load<u8>(last - 1) === SPACE) last--;

  const mayHaveOne =
    ((wanted & (BLANK | SUMMARY_LABEL)) !== 0 && inline.always(passes(LABEL_STARTS, first, last))) ||
    ((wanted & SUBTOTAL_LABEL) !== 0 &&
      (end - start > LONGEST_LABEL || inline.always(passes(LABEL_ENDS, first, last)))) ||
    ((wanted & HEADERS) !== 0 && inline.always(passes(HEADER_STARTS, first, last)));
  if (!mayHaveOne) return 0;
  const entry = findCell(table, start, end);
  if (isNew) defineTraits(entry, start, end);
  return load<u32>(entry, FLAGS) & (wanted | FOR_READER);
}

/** False if the trie rules the text out. */
function passes(trie: i32, first: usize, last: usize): bool {
  let node = roots + NODE_BYTES * trie;
  const deepest = min(last - first, MAX_DEPTH);
  for (let depth: usize = 1; depth <= deepest; depth++) {
    const start = trie === LABEL_ENDS ? last - depth : first;
    const child = node + 4 * <usize>load<u8>(trie === LABEL_ENDS ? start : start + depth - 1);
    if (load<usize>(child) === 0) {
      if (!mayHaveTrait(trie, start, start + depth)) store<u32>(child, RULED_OUT);
      else if (nodes++ < MAX_NODES) store<u32>(child, allocate(NODE_BYTES));
      else return true;
    }
    node = load<usize>(child);
    if (node === RULED_OUT) return false;
  }
  return true;
}
