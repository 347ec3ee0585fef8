// Whether a cell is blank, a label such as `Total`, or a header. These are asked of cells that may never repeat, such as
// ids, so the host cannot be asked about each. A trie over a cell's first or last bytes rules out nearly all of them.
import { allocate } from './heap';
import { defineTraits, mayHaveTrait } from './host';
import {
  BLANK,
  ENTRY_BYTES,
  FIRST_TEST_BIT,
  FIRST_TEST_TRIE,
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

export function newTrie(): usize {
  return allocate(NODE_BYTES);
}

/** Where a cell's text begins and ends, inside its quotes and spaces. `trim` sets them. */
let first: usize = 0;
let last: usize = 0;

/** False if nothing is left. */
function trim(start: usize, end: usize): bool {
  first = start;
  last = end;
  if (first < last && load<u8>(first) === load<u8>(QUOTES)) {
    first++;
    last -= <usize>(load<u8>(last - 1) === load<u8>(QUOTES));
  }
  while (first < last && load<u8>(first) === SPACE) first++;
  if (first >= last) return false;
  while (load<u8>(last - 1) === SPACE) last--;
  return true;
}

/** 1 if the cell passes the text test that has this trie, 0 if not, and `FOR_READER` if the host cannot tell. */
export function passesTest(root: usize, trie: i32, start: usize, end: usize): u32 {
  if (!inline.always(trim(start, end)) || !inline.always(passes(root, trie))) return 0;
  const traits = allTraits(start, end);
  return (traits & FOR_READER) | ((traits >>> (FIRST_TEST_BIT + ((trie - FIRST_TEST_TRIE) >> 1))) & 1);
}

/** Those of the `wanted` traits that the cell has, and `FOR_READER` if the host cannot tell. */
export function traitsOf(start: usize, end: usize, wanted: u32): u32 {
  if (!inline.always(trim(start, end))) return wanted & BLANK;
  const mayHaveOne =
    ((wanted & (BLANK | SUMMARY_LABEL)) !== 0 && inline.always(passes(roots, LABEL_STARTS))) ||
    ((wanted & SUBTOTAL_LABEL) !== 0 &&
      (end - start > LONGEST_LABEL || inline.always(passes(roots + NODE_BYTES, LABEL_ENDS)))) ||
    ((wanted & HEADERS) !== 0 && inline.always(passes(roots + 2 * NODE_BYTES, HEADER_STARTS)));
  return mayHaveOne ? allTraits(start, end) & (wanted | FOR_READER) : 0;
}

/** As `traitsOf` for `HEADERS`. It is asked of every cell of a row with no number, and most fail at their first byte. */
export function headersIn(start: usize, end: usize): u32 {
  const byte = load<u8>(start);
  const isRuledOut = load<usize>(roots + 4 * <usize>byte, 2 * NODE_BYTES) === RULED_OUT && byte !== load<u8>(QUOTES);
  return start >= end || isRuledOut ? 0 : traitsOf(start, end, HEADERS);
}

function allTraits(start: usize, end: usize): u32 {
  const entry = findCell(table, start, end);
  if (isNew) defineTraits(entry, start, end);
  return load<u32>(entry, FLAGS);
}

/** False if the trie rules out the text that `trim` found. */
function passes(root: usize, trie: i32): bool {
  let node = root;
  const deepest = min(last - first, MAX_DEPTH);
  for (let depth: usize = 1; depth <= deepest; depth++) {
    const start = trie & 1 ? last - depth : first;
    const child = node + 4 * <usize>load<u8>(trie & 1 ? start : start + depth - 1);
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
