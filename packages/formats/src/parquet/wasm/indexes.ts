// Lists of 32-bit integers: a page's levels, which tell its nulls, and its indexes into a dictionary.

/**
 * Reads `count` integers from runs that either repeat one or pack several, in `width` bits each, which may be 25 at
 * most. Says whether the bytes held that many.
 */
export function readRuns(from: usize, end: usize, width: u32, to: usize, count: u32): bool {
  while (count > 0) {
    let header: u32 = 0;
    for (let shift: u32 = 0, byte: u32 = 0x80; byte & 0x80; shift += 7) {
      if (from >= end || shift > 28) return false;
      byte = load<u8>(from++);
      header |= (byte & 0x7f) << shift;
    }
    const isPacked = (header & 1) === 1;
    const length = <u32>min((<u64>(header >>> 1)) << (isPacked ? 3 : 0), <u64>count);
    const bytes = ((isPacked ? length : 1) * width + 7) >> 3;
    if (bytes > end - from) return false;
    if (isPacked) unpack(from, width, to, length);
    else repeat(load<u32>(from) & ((1 << width) - 1), to, length);
    from += bytes;
    to += 4 * length;
    count -= length;
  }
  return true;
}

function repeat(value: u32, to: usize, count: u32): void {
  for (let at = to; at < to + 4 * count; at += 16) v128.store(at, i32x4.splat(value));
}

/** Eight integers take `width` bytes. Each lane gets the four bytes that hold its integer, and shifts the rest out. */
function unpack(from: usize, width: u32, to: usize, count: u32): void {
  const lowBits = i32x4.mul(i32x4(0, 1, 2, 3), i32x4.splat(width));
  const highBits = i32x4.add(lowBits, i32x4.splat((4 * width) & 7));
  const lowBytes = bytesFrom(lowBits);
  const highBytes = bytesFrom(highBits);
  const lowShifts = shiftsToTop(lowBits, width);
  const highShifts = shiftsToTop(highBits, width);
  for (const end = to + 4 * count; to < end; to += 32, from += width) {
    const low = i8x16.swizzle(v128.load(from), lowBytes);
    const high = i8x16.swizzle(v128.load(from + (width >> 1)), highBytes);
    v128.store(to, i32x4.shr_u(i32x4.mul(low, lowShifts), 32 - width));
    v128.store(to, i32x4.shr_u(i32x4.mul(high, highShifts), 32 - width), 16);
  }
}

/** For each lane, the places of the four bytes from the one that holds this bit. */
function bytesFrom(bits: v128): v128 {
  return i32x4.add(i32x4.mul(i32x4.shr_u(bits, 3), i32x4.splat(0x01010101)), i32x4.splat(0x03020100));
}

/** Lanes cannot be shifted by different amounts, so these are powers of two, made as floats, to multiply by. */
function shiftsToTop(bits: v128, width: u32): v128 {
  if (width === 0) return i32x4.splat(0);
  const exponents = i32x4.sub(i32x4.splat(127 + 32 - width), v128.and(bits, i32x4.splat(7)));
  return i32x4.trunc_sat_f32x4_u(i32x4.shl(exponents, 23));
}

export function greatestOf(list: usize, count: u32): i32 {
  const end = list + 4 * count;
  v128.store(end, i32x4.splat(-1));
  let greatest = i32x4.splat(-1);
  for (let at = list; at < end; at += 16) greatest = i32x4.max_s(greatest, v128.load(at));
  greatest = i32x4.max_s(greatest, i32x4.shuffle(greatest, greatest, 2, 3, 0, 1));
  return max(i32x4.extract_lane(greatest, 0), i32x4.extract_lane(greatest, 1));
}

export function countOf(value: u32, list: usize, count: u32): u32 {
  let found: u32 = 0;
  for (let at = list; at < list + 4 * count; at += 4) found += <u32>(load<u32>(at) === value);
  return found;
}

/**
 * Gives each row that is at `level` the next of `indexes`, and the others -1. Returns how many it used. With no list
 * of levels, every row is at it. With no list of indexes, they count from 0.
 */
export function spread(levels: usize, level: u32, indexes: usize, to: usize, rows: u32): u32 {
  let used: u32 = 0;
  for (let row: usize = 0; row < 4 * rows; row += 4) {
    const isFilled = levels === 0 ? 1 : <u32>(load<u32>(levels + row) === level);
    store<u32>(to + row, (indexes === 0 ? used : load<u32>(indexes + 4 * used)) | (isFilled - 1));
    used += isFilled;
  }
  return used;
}
