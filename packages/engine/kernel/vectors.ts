import { VECTORS } from './layout';

// Addresses of constant vectors.
export const LOW_NIBBLES: usize = VECTORS;
/** Adding the first makes the digits the ten least signed bytes, which are those below the second. */
export const DIGIT_BIAS: usize = VECTORS + 16;
export const PAST_DIGITS: usize = VECTORS + 32;
/** Multipliers that join digits into pairs, pairs into fours, and fours into eights. */
export const TENS: usize = VECTORS + 48;
export const HUNDREDS: usize = VECTORS + 64;
export const MYRIADS: usize = VECTORS + 80;
export const CRS: usize = VECTORS + 96;
export const LFS: usize = VECTORS + 112;
/** These two are written with the dialect. */
export const DELIMITERS: usize = VECTORS + 128;
export const QUOTES: usize = VECTORS + 144;

export function writeVectors(): void {
  v128.store(LOW_NIBBLES, i8x16.splat(0x0f));
  v128.store(DIGIT_BIAS, i8x16.splat(<i8>(128 - 0x30)));
  v128.store(PAST_DIGITS, i8x16.splat(-128 + 10));
  v128.store(TENS, i16x8.splat(10 * 256 + 1));
  v128.store(HUNDREDS, i32x4.splat((1 << 16) | 100));
  v128.store(MYRIADS, i32x4.splat((1 << 16) | 10_000));
  v128.store(CRS, i8x16.splat(0x0d));
  v128.store(LFS, i8x16.splat(0x0a));
}
