// The host's side of kernel/amounts.ts: where a shape's digits go, and what the four sums come to.
import { type Figures, FRACTION_DIGITS, MAX_UNITS } from '../groups/figures.ts';
import { amountOf } from '../values/amounts.ts';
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

/** Adds the four sums at `address` to a group's total. */
export function addSums(figures: Figures, index: number, memory: DataView, address: number): void {
  for (let sum = 0; sum < SCALES.length; sum++) {
    const at = address + 8 * sum;
    const scale = SCALES[sum] as number;
    const units = memory.getInt32(at + 4, true) * 2 ** 32 + memory.getUint32(at, true);
    if (units === 0) continue;
    if (scale === 0 && Math.abs(units) <= MAX_UNITS) figures.addUnits(index, units, 0);
    else if (scale === FRACTION_DIGITS && Math.abs(units) <= MAX_UNITS) figures.addUnits(index, 0, units);
    else figures.addAmount(index, amountOf(memory.getBigInt64(at, true), scale));
  }
}
