// Hash tables from a cell's raw bytes to what the host said that they mean. The host is asked once for each key.
import { BLANK_ENTRY, KEY_MASKS, LENGTH, SEEDS, SHAPES } from './layout';

/** Asks the host to fill in a new entry, from the cell in which its key was first seen. */
declare function define(table: usize, entry: usize, start: usize, end: usize): void;

// A descriptor: the address of the index, the shift and mask that turn a hash into a slot, and the entry count.
const INDEX: usize = 0;
const SHIFT: usize = 4;
const MASK: usize = 8;
const COUNT: usize = 12;

const FIRST_BITS: u32 = 11;
/** Up to this many slots an index is kept sparse, since a collision costs more than the cache that it saves. */
const SPARSE_SLOTS: u32 = 1 << 17;
/** A longer key is kept whole after its entry, and a digest of it stands in its place. */
export const SHORT_KEY: usize = 16;

export let heapEnd: usize = 0;

export function resetHeap(start: usize): void {
  heapEnd = (start + 63) & ~63;
}

function allocate(bytes: usize): usize {
  const start = heapEnd;
  heapEnd += (bytes + 63) & ~63;
  const missing = <i32>(heapEnd >> 16) + 1 - memory.size();
  if (missing > 0 && memory.grow(max(missing, memory.size() >> 1)) < 0) unreachable();
  memory.fill(start, 0, bytes);
  return start;
}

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

/** Ones for the first `length` bytes, up to 32, from this address on. */
export function maskFor(length: usize): usize {
  return KEY_MASKS + 32 - length;
}

/** Length and tag as one word, as an entry holds them. */
export function metaOf(length: usize, tag: u32): u64 {
  return ((<u64>tag) << 32) | <u64>length;
}

/** The multipliers are drawn for each scan, so a file cannot be made to collide. Only the high bits are good. */
export function hashOf(first: u64, second: u64, meta: u64): u64 {
  return first * load<u64>(SEEDS) + second * load<u64>(SEEDS, 8) + (meta >>> 32) * load<u64>(SEEDS, 16);
}

export function differs(entry: usize, first: u64, second: u64, meta: u64): bool {
  return ((load<u64>(entry) ^ first) | (load<u64>(entry, 8) ^ second) | (load<u64>(entry, LENGTH) ^ meta)) !== 0;
}

export function slotOf(table: usize, hash: u64): usize {
  return load<usize>(table, INDEX) + ((<usize>(hash >>> load<u32>(table, SHIFT))) << 2);
}

function nextSlot(table: usize, slot: usize): usize {
  const index = load<usize>(table, INDEX);
  return index + ((slot - index + 4) & load<usize>(table, MASK));
}

function stir(digest: u64, at: usize): u64 {
  const mixed = hashOf(load<u64>(at), load<u64>(at, 8), 0) + digest;
  return (mixed ^ (mixed >>> 32) ^ rotl(load<u64>(at), 29) ^ rotl(load<u64>(at, 8), 19)) * load<u64>(SEEDS, 24);
}

function sameBytes(a: usize, b: usize, length: usize): bool {
  let difference = v128.xor(v128.load(a + length - 16), v128.load(b + length - 16));
  for (let at: usize = 0; at + 16 < length; at += 16) {
    difference = v128.or(difference, v128.xor(v128.load(a + at), v128.load(b + at)));
  }
  return !v128.any_true(difference);
}

/** The entry for the key at `key`, made if it is new. `start` and `end` are those of its cell. */
export function find(table: usize, key: usize, length: usize, tag: u32, start: usize, end: usize): usize {
  const long = length > SHORT_KEY;
  const meta = metaOf(length, tag);
  const entryBytes: usize = table === SHAPES ? 128 : 64;
  let first: u64 = 0;
  let second: u64 = 0;
  if (long) {
    for (let at: usize = 0; at + 16 < length; at += 16) first = inline.always(stir(first, key + at));
    first = inline.always(stir(first, key + length - 16));
  } else {
    first = load<u64>(key) & load<u64>(maskFor(length));
    second = load<u64>(key, 8) & load<u64>(maskFor(length), 8);
  }

  let slot = inline.always(slotOf(table, inline.always(hashOf(first, second, meta))));
  for (let entry = load<usize>(slot); entry !== 0; entry = load<usize>(slot)) {
    const same = !inline.always(differs(entry, first, second, meta));
    if (same && (!long || inline.always(sameBytes(entry + entryBytes, key, length)))) return entry;
    slot = nextSlot(table, slot);
  }

  const created = allocate(entryBytes + (long ? length : 0));
  if (long) memory.copy(created + entryBytes, key, length);
  store<u64>(created, first);
  store<u64>(created, second, 8);
  store<u64>(created, meta, LENGTH);
  store<u32>(slot, created);
  countEntry(table);
  define(table, created, start, end);
  return created;
}

function countEntry(table: usize): void {
  const count = countOf(table) + 1;
  const slots = (load<u32>(table, MASK) + 1) >> 2;
  store<u32>(table, count, COUNT);
  if (count <= (slots < SPARSE_SLOTS ? slots >> 5 : slots >> 2)) return;

  const old = load<usize>(table, INDEX);
  newIndex(table, ctz(slots) + (slots < 1 << 21 ? 2 : 1));
  for (let at = old; at < old + 4 * slots; at += 4) {
    if ((at & 1023) === 0) touchEntries(at, min(at + 1024, old + 4 * slots));
    const entry = load<usize>(at);
    if (entry === 0) continue;
    let slot = slotOf(table, hashOf(load<u64>(entry), load<u64>(entry, 8), load<u64>(entry, LENGTH)));
    while (load<u32>(slot) !== 0) slot = nextSlot(table, slot);
    store<u32>(slot, entry);
  }
}

/** Loads that no branch waits for overlap, so these cost far less than missing the cache one at a time. */
function touchEntries(start: usize, end: usize): void {
  let touched: u32 = 0;
  for (let slot = start; slot < end; slot += 4) touched ^= load<u32>(load<usize>(slot));
  store<u32>(BLANK_ENTRY, touched);
}
