// Hash tables from raw bytes to entries. An index of addresses, probed in a line, points to entries that never move.
// Entries begin on cache lines, so an address has six bits to spare. In a dense index those are a tag: more bits of the
// hash, by which a search passes over other keys without fetching their entries.
import { allocate } from './heap';
import { digestOf, hashOf, highHalf, lowHalf, NO_CELL, remix, sameBytes } from './keys';
import { KEY_BYTES, NO_ENTRY, ROW_KEYS, ROW_TAGS, SCRATCH } from './layout';

// A table is known by the address of these fields.
const INDEX: usize = 0;
/** These two turn a hash into a slot of the index. */
const SHIFT: usize = 4;
const MASK: usize = 8;
const ENTRIES: usize = 12;
const ENTRY_SIZE: usize = 16;

const FIRST_BITS: u32 = 11;
/** Up to this many slots an index is kept sparse, since a collision costs more than the cache that it saves. */
const SPARSE_SLOTS: u32 = 1 << 17;
const TAG: u32 = 63;
/** Empty slots after the last, so that so many can be read from any slot on. */
const SPARE_SLOTS: usize = 8;

/** Whether the last `find` made its entry. */
export let isNew = false;
/** In all tables. */
export let entryCount: u32 = 0;

export function forgetTables(): void {
  entryCount = 0;
}

export function newTable(entryBytes: usize): usize {
  const table = allocate(ENTRY_SIZE + 4);
  store<u32>(table, entryBytes, ENTRY_SIZE);
  newIndex(table, FIRST_BITS);
  return table;
}

function newIndex(table: usize, bits: u32): void {
  store<u32>(table, allocate((4 << bits) + 4 * SPARE_SLOTS), INDEX);
  store<u32>(table, 64 - bits, SHIFT);
  store<u32>(table, (4 << bits) - 1, MASK);
}

export function countOf(table: usize): u32 {
  return load<u32>(table, ENTRIES);
}

export function entryBytesOf(table: usize): usize {
  return load<usize>(table, ENTRY_SIZE);
}

export function indexOf(table: usize): usize {
  return load<usize>(table, INDEX);
}

export function shiftOf(table: usize): u64 {
  return load<u32>(table, SHIFT);
}

/** The loops for small tables do as this does for a sparse index. */
function slotOf(table: usize, hash: u64): usize {
  return indexOf(table) + 4 * <usize>((isSparse(table) ? hash : remix(hash)) >>> shiftOf(table));
}

function tagOf(table: usize, hash: u64): u32 {
  return isSparse(table) ? 0 : <u32>(remix(hash) >>> 32) & TAG;
}

function isSparse(table: usize): bool {
  return load<u32>(table, MASK) < 4 * SPARSE_SLOTS;
}

function nextSlot(table: usize, slot: usize): usize {
  const index = indexOf(table);
  return index + ((slot - index + 4) & load<usize>(table, MASK));
}

export function hasKey(entry: usize, low: v128, high: v128): bool {
  return i8x16.bitmask(v128.and(i8x16.eq(v128.load(entry), low), i8x16.eq(v128.load(entry, 16), high))) === 0xffff;
}

/** The entry in a key's first slot. Hot loops try only that one, and leave the rest to `find`. */
export function firstProbe(table: usize, low: v128, high: v128): usize {
  return load<usize>(inline.always(slotOf(table, inline.always(hashOf(low, high))))) & ~TAG;
}

/** The entry for the `length` bytes at `key`, made if it is new. */
export function find(table: usize, key: usize, length: usize): usize {
  if (length <= KEY_BYTES) return findKey(table, lowHalf(key - 1, length), highHalf(key - 1, length));
  return findKey(table, i64x2(NO_CELL, digestOf(key, length)), i64x2(length, 0), key, length);
}

export function findCell(table: usize, start: usize, end: usize): usize {
  return find(table, start, end - start + 1);
}

/** A key that is too long for the two vectors is compared with, and kept as, `longBytes` after its entry. */
export function findKey(table: usize, low: v128, high: v128, longKey: usize = 0, longBytes: usize = 0): usize {
  const entryBytes = entryBytesOf(table);
  const hash = inline.always(hashOf(low, high));
  const tag = inline.always(tagOf(table, hash));
  let slot = inline.always(slotOf(table, hash));
  isNew = false;
  while (load<usize>(slot) !== NO_ENTRY) {
    const entry = load<usize>(slot) ^ tag;
    const same = (entry & TAG) === 0 && inline.always(hasKey(entry, low, high));
    if (same && (longBytes === 0 || sameBytes(entry + entryBytes, longKey, longBytes))) return entry;
    slot = nextSlot(table, slot);
  }

  const created = allocate(entryBytes + longBytes);
  if (longBytes > 0) memory.copy(created + entryBytes, longKey, longBytes);
  v128.store(created, low);
  v128.store(created, high, 16);
  store<u32>(slot, created | tag);
  countEntry(table);
  isNew = true;
  return created;
}

function countEntry(table: usize): void {
  const count = countOf(table) + 1;
  const slots = (load<u32>(table, MASK) + 1) >> 2;
  store<u32>(table, count, ENTRIES);
  entryCount++;
  if (count <= slots >> (slots < SPARSE_SLOTS ? 7 : slots === SPARSE_SLOTS ? 2 : 1)) return;

  const old = indexOf(table);
  newIndex(table, ctz(slots) + (slots < 1 << 21 ? 2 : 1));
  for (let at = old; at < old + 4 * slots; at += 4) {
    if (((at - old) & 1023) === 0) touchEntries(at, at + 1024);
    const entry = load<usize>(at) & ~TAG;
    if (entry === NO_ENTRY) continue;
    const hash = hashOf(v128.load(entry), v128.load(entry, 16));
    let slot = slotOf(table, hash);
    while (load<usize>(slot) !== NO_ENTRY) slot = nextSlot(table, slot);
    store<u32>(slot, entry | tagOf(table, hash));
  }
}

/** WebAssembly has no prefetch, but loads that no branch waits for overlap all the same. */
function touchEntries(start: usize, end: usize): void {
  let touched: u32 = 0;
  for (let slot = start; slot < end; slot += 4) touched ^= load<u8>(load<usize>(slot));
  keep(touched);
}

/** More entries than this no longer fit the processor's cache. */
export const CACHED_ENTRIES: u32 = 8192;

/** For a table that is too large for the cache: notes a row's key, and where the search for it will begin. */
export function prepareSearch(table: usize, list: usize, row: usize, low: v128, high: v128): void {
  const hash = inline.always(hashOf(low, high));
  v128.store(8 * row, low, ROW_KEYS);
  v128.store(8 * row, high, ROW_KEYS + 16);
  store<u32>(row, inline.always(tagOf(table, hash)), ROW_TAGS);
  store<u32>(list + row, inline.always(slotOf(table, hash)));
}

/**
 * Then gives each row its entry in `list`, or `NO_ENTRY` if that is not the first with its tag among the next eight
 * slots. Each step is a short loop with no branch, so that its cache misses overlap.
 */
export function finishSearches(list: usize, rows: usize): void {
  let touched: u32 = 0;
  for (let at = list; at < list + rows; at += 4) touched ^= load<u32>(load<usize>(at)) ^ load<u32>(load<usize>(at), 28);
  const tagBits = i32x4.splat(TAG);
  for (let row: usize = 0; row < rows; row += 4) {
    const slot = load<usize>(list + row);
    const tag = v128.load32_splat(row, ROW_TAGS);
    const near = i32x4.eq(v128.and(v128.load(slot), tagBits), tag);
    const far = i32x4.eq(v128.and(v128.load(slot, 16), tagBits), tag);
    const bits = i8x16.bitmask(i16x8.narrow_i32x4_s(near, far));
    store<u32>(list + row, load<usize>(slot + 2 * ctz(bits | 0x4000)) & ~TAG);
  }
  for (let at = list; at < list + rows; at += 4) touched ^= load<u32>(load<usize>(at));
  keep(touched);
  for (let row: usize = 0; row < rows; row += 4) {
    const entry = load<usize>(list + row);
    const isSame = inline.always(hasKey(entry, v128.load(8 * row, ROW_KEYS), v128.load(8 * row, ROW_KEYS + 16)));
    store<u32>(list + row, entry * <usize>isSame);
  }
}

/** Stores a value that nothing reads, so that the loads behind it are not optimised away. */
function keep(value: u32): void {
  store<u32>(SCRATCH - 4, value);
}
