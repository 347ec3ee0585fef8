// The host's side of kernel/amounts.ts: where a shape's digits go, and what the four sums come to.
import { type Amount, amountOf } from '../values/amounts.ts';
import type { Digits } from '../values/numbers.ts';

const LANES = 16;
const GROUP = 8;
/** A lane with this index is read as zero. */
const NONE = 0x80;
/** The scale of each sum, in the order in which they lie. */
const SCALES = [0, GROUP, -GROUP, 2 * GROUP];

/**
 * Four shuffles: the near and the far digits from a cell's first 16 bytes, then from its second.
 * Undefined if the whole or the fraction has more than 16 digits.
 */
export function shufflesOf(cell: Uint8Array, { whole, fraction }: Digits): Uint8Array | undefined {
  const positions = [...cell.keys()].filter((at) => (cell[at] as number) >= 0x30 && (cell[at] as number) <= 0x39);
  if (whole.length > LANES || fraction.length > LANES || positions.length !== whole.length + fraction.length) {
    return undefined;
  }
  const shuffles = new Uint8Array(4 * LANES).fill(NONE);
  for (const [digit, position] of positions.entries()) {
    const near = GROUP + digit - whole.length;
    const lane = near < 0 ? LANES + GROUP + near : near < LANES ? near : near + GROUP;
    shuffles[position < LANES ? lane : 2 * LANES + lane] = position % LANES;
  }
  return shuffles;
}

export const isWide = (shuffles: Uint8Array): boolean => shuffles.subarray(LANES).some((lane) => lane !== NONE);

export function sumAt(memory: DataView, address: number): Amount {
  let total = 0n;
  for (let sum = 0; sum < SCALES.length; sum++) {
    const units = memory.getBigInt64(address + 8 * sum, true);
    if (units !== 0n) total += amountOf(units, SCALES[sum] as number);
  }
  return total;
}
