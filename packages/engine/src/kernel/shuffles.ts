import type { Digits } from '../values/numbers.ts';

const LANES = 16;
/** A lane with this index is read as zero. */
const NONE = 0x80;

export const FRACTION_DIGITS = LANES;

/**
 * Four shuffles of 16 lanes: the whole's digits to the right and the fraction's to the left, from a cell's first
 * 16 bytes and then from its second. Undefined if either has more digits than that.
 */
export function shufflesOf(cell: Uint8Array, { whole, fraction }: Digits): Uint8Array | undefined {
  const positions = [...cell.keys()].filter((at) => (cell[at] as number) >= 0x30 && (cell[at] as number) <= 0x39);
  if (whole.length > LANES || fraction.length > LANES) return undefined;
  const shuffles = new Uint8Array(4 * LANES).fill(NONE);
  for (const [digit, position] of positions.entries()) {
    const lane = LANES - whole.length + digit;
    shuffles[position < LANES ? lane : 2 * LANES + lane] = position % LANES;
  }
  return shuffles;
}
