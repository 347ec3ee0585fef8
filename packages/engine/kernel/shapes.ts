// A number's key is its shape: the cell with every digit made 0, tagged if the first was 0 already, as in `0,234`.
// Most cells need no lookup, as they have the shape of the last cell with their length and first byte.
import { highHalf, lowHalf } from './keys';
import { KEY_BYTES, LAST_SHAPES, LAST_SHAPES_BYTES, LOWEST, NO_ENTRY, SCRATCH, SHAPES, SPANS } from './layout';
import { find } from './table';

const ZERO: u8 = 0x30;

/** Here, as for any key, the bytes follow `before` and their `length` counts the separator. */
function lastShapeSlot(before: usize, length: usize): usize {
  return ((length << 10) + ((<usize>load<u8>(before, 1)) << 2)) & (LAST_SHAPES_BYTES - 1);
}

export function likelyShape(before: usize, length: usize): usize {
  return load<usize>(inline.always(lastShapeSlot(before, length)), LAST_SHAPES);
}

/** The separator is compared too, so a cell of another length never fits. */
export function fitsShape(shape: usize, cell: v128): bool {
  return i8x16.bitmask(i8x16.gt_s(i8x16.sub(cell, v128.load(shape, LOWEST)), v128.load(shape, SPANS))) === 0;
}

function digitLanes(bytes: v128): v128 {
  return i8x16.le_u(i8x16.sub(bytes, i8x16.splat(ZERO)), i8x16.splat(9));
}

export function findShape(before: usize, length: usize): usize {
  if (length > KEY_BYTES) return NO_ENTRY;
  const low = lowHalf(before, length);
  const high = highHalf(before, length);
  const digits = i8x16.bitmask(digitLanes(low)) | (i8x16.bitmask(digitLanes(high)) << 16);
  const leadingZero = load<u8>(before + ctz(digits), 1) === ZERO;
  v128.store(SCRATCH, v128.bitselect(i8x16.splat(ZERO), low, digitLanes(low)));
  v128.store(SCRATCH, v128.bitselect(i8x16.splat(ZERO), high, digitLanes(high)), 16);
  const shape = find(SHAPES, SCRATCH, length, <u32>leadingZero, before + 1, before + length);
  if (length <= 16) store<u32>(lastShapeSlot(before, length), shape, LAST_SHAPES);
  return shape;
}
