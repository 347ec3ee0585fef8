// Hash tables from a cell's raw bytes to what the host said that they mean. The host is asked once for each key.
import { allocate } from './heap';
import { digestOf, hashOf, highHalf, lowHalf, NO_CELL, sameBytes } from './keys';
import { ENTRY_BYTES, KEY_BYTES, NO_ENTRY, SCRATCH, SHAPE_BYTES, SHAPES, TAG } from './layout';

/** Asks the host to fill in a new entry, from the cell in which its key was first seen. */
declare function define(table: usize, entry: usize, start: usize, end: usize): void;

// A descriptor: the address of the index, the shift and mask that turn a hash into a slot, and the entry count.
const INDEX: usize = 0;
const SHIFT: usize = 4;
const MASK: usize = 8;
const COUNT: usize = 12;

const FIRST_BITS: u32 = 13;
/** Up to this many slots an index is kept sparse, since a collision costs more than the cache that it saves. */
const SPARSE_SLOTS: u32 = 1 << 17;

export function open(table: usize): void {
  newIndex(table, FIRST_BITS);
  store<u32>(table, 0, COUNT);
}

export function countOf(table: usize): u32 {
  return load<u32>(table, COUNT);
}

/** It has an empty slot to spare, so that the one after any slot can be read. */
function newIndex(table: usize, bits: u32): void {
  store<u32>(table, allocate((4 << bits) + 4), INDEX);
  store<u32>(table, 64 - bits, SHIFT);
  store<u32>(table, (4 << bits) - 1, MASK);
}

export function indexOf(table: usize): usize {
  return load<usize>(table, INDEX);
}

export function shiftOf(table: usize): u64 {
  return load<u32>(table, SHIFT);
}

export function slotOf(table: usize, hash: u64): usize {
  return indexOf(table) + 4 * <usize>(hash >>> shiftOf(table));
}

function nextSlot(table: usize, slot: usize): usize {
  const index = indexOf(table);
  return index + ((slot - index + 4) & load<usize>(table, MASK));
}

/** The entry for the key at `key`, made if it is new. `start` and `end` are those of its cell. */
export function find(table: usize, key: usize, length: usize, tag: u32, start: usize, end: usize): usize {
  const long = length > KEY_BYTES;
  const entryBytes = table === SHAPES ? SHAPE_BYTES : ENTRY_BYTES;
  const low = long ? i64x2(NO_CELL, digestOf(key, length)) : lowHalf(key - 1, length);
  const high = long ? i64x2(length, 0) : highHalf(key - 1, length);

  let slot = inline.always(slotOf(table, inline.always(hashOf(low, high, tag))));
  for (let entry = load<usize>(slot); entry !== NO_ENTRY; entry = load<usize>(slot)) {
    const same =
      i8x16.all_true(v128.and(i8x16.eq(v128.load(entry), low), i8x16.eq(v128.load(entry, 16), high))) &&
      load<u32>(entry, TAG) === tag;
    if (same && (!long || sameBytes(entry + entryBytes, key, length))) return entry;
    slot = nextSlot(table, slot);
  }

  const created = allocate(entryBytes + (long ? length : 0));
  if (long) memory.copy(created + entryBytes, key, length);
  v128.store(created, low);
  v128.store(created, high, 16);
  store<u32>(created, tag, TAG);
  store<u32>(slot, created);
  countEntry(table);
  define(table, created, start, end);
  return created;
}

export function findCell(table: usize, start: usize, end: usize, tag: u32): usize {
  return find(table, start, end - start + 1, tag, start, end);
}

function countEntry(table: usize): void {
  const count = countOf(table) + 1;
  const slots = (load<u32>(table, MASK) + 1) >> 2;
  store<u32>(table, count, COUNT);
  if (count <= (slots < SPARSE_SLOTS ? slots >> 7 : slots >> 2)) return;

  const old = indexOf(table);
  newIndex(table, ctz(slots) + (slots < 1 << 21 ? 2 : 1));
  for (let at = old; at < old + 4 * slots; at += 4) {
    if ((at & 1023) === 0) touchEntries(at, min(at + 1024, old + 4 * slots));
    const entry = load<usize>(at);
    if (entry === NO_ENTRY) continue;
    let slot = slotOf(table, hashOf(v128.load(entry), v128.load(entry, 16), load<u32>(entry, TAG)));
    while (load<usize>(slot) !== NO_ENTRY) slot = nextSlot(table, slot);
    store<u32>(slot, entry);
  }
}

/** Loads that no branch waits for overlap, so these cost far less than missing the cache one at a time. */
function touchEntries(start: usize, end: usize): void {
  let touched: u32 = 0;
  for (let slot = start; slot < end; slot += 4) touched ^= load<u32>(load<usize>(slot));
  store<u32>(SCRATCH, touched);
}
