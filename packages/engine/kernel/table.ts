// Hash tables from a cell's raw bytes to what the host said that they mean. The host is asked once for each cell.
import { KEY_MASKS, LENGTH, SEEDS, SHAPES } from './layout';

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
export const INLINE_KEY: usize = 32;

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

function newIndex(table: usize, bits: u32): void {
  store<u32>(table, allocate(4 << bits), INDEX);
  store<u32>(table, 32 - bits, SHIFT);
  store<u32>(table, (1 << bits) - 1, MASK);
}

export function lowKey(start: usize, length: usize): v128 {
  return v128.and(v128.load(start), v128.load(KEY_MASKS + INLINE_KEY - length));
}

export function highKey(start: usize, length: usize): v128 {
  return v128.and(v128.load(start, 16), v128.load(KEY_MASKS + INLINE_KEY - length, 16));
}

/** Length and tag as one word, as an entry holds them. */
export function metaOf(length: usize, tag: u32): u64 {
  return ((<u64>tag) << 32) | <u64>length;
}

/** Every multiplier is random, so a file cannot be made to collide. */
export function hashOf(low: v128, high: v128, meta: u64): u32 {
  const mixed = i32x4.add(i32x4.dot_i16x8_s(low, v128.load(SEEDS)), i32x4.dot_i16x8_s(high, v128.load(SEEDS, 16)));
  const first = (i64x2.extract_lane(mixed, 0) + meta) * load<u64>(SEEDS, 32);
  return <u32>((first + i64x2.extract_lane(mixed, 1) * load<u64>(SEEDS, 40)) >>> 32);
}

export function slotOf(table: usize, hash: u32): usize {
  return load<usize>(table, INDEX) + ((hash >>> load<u32>(table, SHIFT)) << 2);
}

function nextSlot(table: usize, slot: usize): usize {
  const index = load<usize>(table, INDEX);
  return index + ((slot - index + 4) & (load<u32>(table, MASK) << 2));
}

function holds(entry: usize, low: v128, high: v128, meta: u64): bool {
  const difference = v128.or(v128.xor(v128.load(entry), low), v128.xor(v128.load(entry, 16), high));
  return !v128.any_true(difference) && load<u64>(entry, LENGTH) === meta;
}

/** The entry for a key of up to 32 bytes. `start` and `end` are those of its cell. */
export function find(table: usize, low: v128, high: v128, meta: u64, start: usize, end: usize): usize {
  const slot = slotOf(table, inline.always(hashOf(low, high, meta)));
  const entry = load<usize>(slot);
  if (entry !== 0 && inline.always(holds(entry, low, high, meta))) return entry;
  return probe(table, slot, low, high, meta, start, end);
}

/** The entry for the first `length` bytes of a cell. */
export function findCell(table: usize, start: usize, length: usize, end: usize, tag: u32): usize {
  if (length > INLINE_KEY) return findLong(table, start, length, end, tag);
  return inline.always(find(table, lowKey(start, length), highKey(start, length), metaOf(length, tag), start, end));
}

function probe(table: usize, first: usize, low: v128, high: v128, meta: u64, start: usize, end: usize): usize {
  let slot = first;
  for (let entry = load<usize>(slot); entry !== 0; entry = load<usize>(slot)) {
    if (inline.always(holds(entry, low, high, meta))) return entry;
    slot = nextSlot(table, slot);
  }
  return insert(table, slot, allocate(table === SHAPES ? 128 : 64), low, high, meta, start, end);
}

/** A long key lies after its entry, and a digest of it stands in the key's place. */
function findLong(table: usize, start: usize, length: usize, end: usize, tag: u32): usize {
  let digest: u64 = 0;
  for (let at: usize = 0; at < length; at += INLINE_KEY) {
    const part = min(length - at, INLINE_KEY);
    digest = (digest << 32) | hashOf(lowKey(start + at, part), highKey(start + at, part), digest);
  }
  const key = i64x2.splat(digest);
  const meta = metaOf(length, tag);
  let slot = slotOf(table, hashOf(key, key, meta));
  for (let entry = load<usize>(slot); entry !== 0; entry = load<usize>(slot)) {
    if (holds(entry, key, key, meta) && memory.compare(entry + 64, start, length) === 0) return entry;
    slot = nextSlot(table, slot);
  }
  const created = allocate(64 + length);
  memory.copy(created + 64, start, length);
  return insert(table, slot, created, key, key, meta, start, end);
}

function insert(
  table: usize,
  slot: usize,
  entry: usize,
  low: v128,
  high: v128,
  meta: u64,
  start: usize,
  end: usize,
): usize {
  v128.store(entry, low);
  v128.store(entry, high, 16);
  store<u64>(entry, meta, LENGTH);
  store<u32>(slot, entry);
  const count = countOf(table) + 1;
  store<u32>(table, count, COUNT);
  const slots = load<u32>(table, MASK) + 1;
  if (count > (slots < SPARSE_SLOTS ? slots >> 5 : slots >> 2)) grow(table, slots);
  define(table, entry, start, end);
  return entry;
}

function grow(table: usize, slots: u32): void {
  const old = load<usize>(table, INDEX);
  newIndex(table, ctz(slots) + (slots < 1 << 22 ? 2 : 1));
  for (let at = old; at < old + 4 * slots; at += 4) {
    const entry = load<usize>(at);
    if (entry === 0) continue;
    let slot = slotOf(table, hashOf(v128.load(entry), v128.load(entry, 16), load<u64>(entry, LENGTH)));
    while (load<usize>(slot) !== 0) slot = nextSlot(table, slot);
    store<u32>(slot, entry);
  }
}
