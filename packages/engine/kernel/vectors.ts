import { VECTORS } from './layout';

// Addresses of constant vectors.
export const LOW_NIBBLES: usize = VECTORS;
/** Multipliers that join digits into pairs, and fours into eights. */
export const TENS: usize = VECTORS + 16;
export const MYRIADS: usize = VECTORS + 32;
export const SIXTEENS: usize = VECTORS + 48;
export const SIXTY_FOURS: usize = VECTORS + 64;
export const COLONS: usize = VECTORS + 80;
export const CRS: usize = VECTORS + 96;
export const LFS: usize = VECTORS + 112;
/** These two are written with the dialect. */
export const DELIMITERS: usize = VECTORS + 128;
export const QUOTES: usize = VECTORS + 144;

export function writeVectors(): void {
  v128.store(LOW_NIBBLES, i8x16.splat(0x0f));
  v128.store(TENS, i16x8.splat(10 * 256 + 1));
  v128.store(MYRIADS, i32x4.splat((1 << 16) | 10_000));
  v128.store(SIXTEENS, i16x8.splat(16));
  v128.store(SIXTY_FOURS, i16x8.splat(64));
  v128.store(COLONS, i8x16.splat(0x3a));
  v128.store(CRS, i8x16.splat(0x0d));
  v128.store(LFS, i8x16.splat(0x0a));
}
