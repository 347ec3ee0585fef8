// A key is two vectors: a cell, the separator after it, and zeros. The separator shows where the cell ends, so no
// length need be compared. A cell too long for that is kept whole after its entry, and a digest stands in its place.
import { KEY_BYTES, KEY_MASKS, SEEDS } from './layout';

export const LOW_SEEDS: usize = SEEDS;
export const HIGH_SEEDS: usize = SEEDS + 16;
export const LAST_SEED: usize = SEEDS + 32;
const DIGEST_SEED: usize = SEEDS + 40;

/** No cell's key begins with two line feeds, so one that does matches none. */
export const NO_CELL: u64 = 0x0a0a;

export function writeKeyMasks(): void {
  for (let length: usize = 1; length <= KEY_BYTES; length++) memory.fill(KEY_MASKS + KEY_BYTES * length, 0xff, length);
}

/** The key of the `length` bytes that follow `before`. They may be `KEY_BYTES` at most. */
export function lowHalf(before: usize, length: usize): v128 {
  return v128.and(v128.load(before, 1), v128.load(length * KEY_BYTES, KEY_MASKS));
}

export function highHalf(before: usize, length: usize): v128 {
  return v128.and(v128.load(before, 17), v128.load(length * KEY_BYTES, KEY_MASKS + 16));
}

/** The first step of a hash. The multipliers are drawn for each scan, so a file cannot be made to collide. */
export function scatter(half: v128, seeds: v128): v128 {
  return i32x4.dot_i16x8_s(half, seeds);
}

/** The last step, on the sum of the scattered halves. Only the high bits are good. */
export function gather(scattered: v128, seed: u64): u64 {
  const word = <u64>i64x2.extract_lane(i64x2.add(scattered, i64x2.shuffle(scattered, scattered, 1, 0)), 0);
  return word * seed;
}

export function hashOf(low: v128, high: v128): u64 {
  const scattered = i32x4.add(scatter(low, v128.load(LOW_SEEDS)), scatter(high, v128.load(HIGH_SEEDS)));
  return inline.always(gather(scattered, load<u64>(LAST_SEED)));
}

/** The hash is linear, so under unlucky seeds keys that count up fall in clusters. A dense index cannot afford those. */
export function remix(hash: u64): u64 {
  return (hash ^ (hash >>> 32)) * load<u64>(DIGEST_SEED);
}

function stir(digest: u64, at: usize): u64 {
  const first = load<u64>(at);
  const second = load<u64>(at, 8);
  const mixed = first * load<u64>(LOW_SEEDS) + second * load<u64>(HIGH_SEEDS) + digest;
  return (mixed ^ (mixed >>> 32) ^ rotl(first, 29) ^ rotl(second, 19)) * load<u64>(DIGEST_SEED);
}

export function digestOf(key: usize, length: usize): u64 {
  let digest: u64 = 0;
  for (let at: usize = 0; at + 16 < length; at += 16) digest = inline.always(stir(digest, key + at));
  return inline.always(stir(digest, key + length - 16));
}

/** For 16 bytes or more. */
export function sameBytes(a: usize, b: usize, length: usize): bool {
  let difference = v128.xor(v128.load(a + length - 16), v128.load(b + length - 16));
  for (let at: usize = 0; at + 16 < length; at += 16) {
    difference = v128.or(difference, v128.xor(v128.load(a + at), v128.load(b + at)));
  }
  return !v128.any_true(difference);
}
