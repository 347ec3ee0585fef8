// Turns bits into a list of their places, by a table, with no branch that depends on where they are.
import { BIT_PLACES } from './layout';

export function writeBitPlaces(): void {
  for (let bits: usize = 1; bits < 1 << 16; bits++) {
    store<u64>(8 * bits, (load<u64>(8 * (bits & (bits - 1)), BIT_PLACES) << 8) | <u64>ctz(bits), BIT_PLACES);
  }
}

function placesOf(bits: u32, first: v128): v128 {
  return i16x8.add(v128.load8x8_u(BIT_PLACES + 8 * bits), first);
}

function listSixteen(to: usize, bits: u32, first: v128): usize {
  const count = popcnt(bits);
  v128.store(to, placesOf(bits, first));
  if (count > 8) v128.store(to + 2 * popcnt(bits & 0xff), placesOf(bits & 0xff00, first));
  return to + 2 * count;
}

/** Lists four sets of 16 bits, and returns the list's new end. Each lane of `first` holds the place of the lowest bit. */
export function listPlaces(to: usize, a: u32, b: u32, c: u32, d: u32, first: v128, sixteens: v128): usize {
  const second = i16x8.add(first, sixteens);
  const third = i16x8.add(second, sixteens);
  const half = inline.always(listSixteen(inline.always(listSixteen(to, a, first)), b, second));
  return inline.always(listSixteen(inline.always(listSixteen(half, c, third)), d, i16x8.add(third, sixteens)));
}
