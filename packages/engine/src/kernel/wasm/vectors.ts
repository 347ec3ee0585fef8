import { VECTORS } from './layout';

export const LF: u32 = 0x0a;
export const CR: u32 = 0x0d;
export const SPACE: u32 = 0x20;

// Addresses of constant vectors.
export const LOW_NIBBLES: usize = VECTORS;
/** Multipliers that join digits into pairs, and fours into eights. */
export const TENS: usize = VECTORS + 16;
export const MYRIADS: usize = VECTORS + 32;
export const SIXTEENS: usize = VECTORS + 48;
export const SIXTY_FOURS: usize = VECTORS + 64;
/** The digit, not the byte. */
export const ZEROS: usize = VECTORS + 80;
export const CRS: usize = VECTORS + 96;
export const LFS: usize = VECTORS + 112;
export const NINES: usize = VECTORS + 128;
/** These two are written with the dialect. */
export const DELIMITERS: usize = VECTORS + 144;
export const QUOTES: usize = VECTORS + 160;
/** As `MYRIADS`, but it doubles the higher eight digits, as `SLOT_HIGH` holds them. */
export const SLOT_MYRIADS: usize = VECTORS + 176;
export const FILLED_SLOT: usize = VECTORS + 192;

export function writeVectors(): void {
  v128.store(LOW_NIBBLES, i8x16.splat(0x0f));
  v128.store(TENS, i16x8.splat(10 * 256 + 1));
  v128.store(MYRIADS, i32x4.splat((1 << 16) | 10_000));
  v128.store(SLOT_MYRIADS, i16x8(20_000, 2, 10_000, 1, 0, 0, 0, 0));
  v128.store(FILLED_SLOT, i64x2(1, 0));
  v128.store(SIXTEENS, i16x8.splat(16));
  v128.store(SIXTY_FOURS, i16x8.splat(64));
  v128.store(ZEROS, i8x16.splat(0x30));
  v128.store(NINES, i8x16.splat(9));
  v128.store(CRS, i8x16.splat(0x0d));
  v128.store(LFS, i8x16.splat(0x0a));
}
