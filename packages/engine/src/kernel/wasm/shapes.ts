// Numbers and dates with times seldom repeat, but their shapes do: the cell with each digit made 0. The host says what a
// shape means, or which of its digits that depends on. Those are then put back, for a second lookup.
import { KEPT_DIGITS, SCRATCH } from './layout';
import { find } from './table';
import { NINES, ZEROS } from './vectors';

/** Each digit's value, and 0 in the other lanes. XORed with the bytes, that makes their shape. */
export function digitValues(bytes: v128): v128 {
  const values = i8x16.sub(bytes, v128.load(ZEROS));
  return v128.and(values, i8x16.le_u(values, v128.load(NINES)));
}

/**
 * Writes the shape to `SCRATCH` and finds its entry. `length` counts the separator, and may be `LONGEST_SHAPE` at most.
 * With `marksFirst`, a first digit other than 0 becomes 1, since `0,234` cannot be grouped as `1,234` can.
 */
export function findShape(shapes: usize, start: usize, length: usize, marksFirst: bool): usize {
  for (let at: usize = 0; at < length; at += 16) {
    const bytes = v128.load(start + at);
    let shape = v128.xor(bytes, inline.always(digitValues(bytes)));
    const digits = marksFirst ? i8x16.bitmask(i8x16.eq(shape, v128.load(ZEROS))) : 0;
    if (digits !== 0) {
      const first = i8x16.eq(i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15), i8x16.splat(<i8>ctz(digits)));
      shape = i8x16.sub(shape, v128.andnot(first, i8x16.eq(bytes, shape)));
      marksFirst = false;
    }
    v128.store(at, shape, SCRATCH);
  }
  return find(shapes, SCRATCH, length);
}

/** The entry of the shape that `findShape` last wrote, with the digits that it keeps. */
export function findRefined(table: usize, shape: usize, start: usize, length: usize): usize {
  for (let at: usize = 0; at < length; at += 16) {
    const kept = v128.and(v128.load(start + at), v128.load(shape + at, KEPT_DIGITS));
    v128.store(at, v128.or(v128.load(at, SCRATCH), kept), SCRATCH);
  }
  return find(table, SCRATCH, length);
}
