// The host's side of kernel/shapes.ts and amounts.ts: what fits a shape, where its digits go, and what the sums come to.
import { type Figures, FRACTION_DIGITS, MAX_UNITS } from '../groups/figures.ts';
import { amountOf } from '../values/amounts.ts';
import type { Digits, NumberCell } from '../values/numbers.ts';

const LANES = 16;
const GROUP = 8;
/** A lane with this index is read as zero. */
const NONE = 0x80;
const ZERO = 0x30;
/** The scales of each pair of sums. */
export const NEAR = [0, GROUP];
export const FAR = [-GROUP, 2 * GROUP];

const digitPositions = (cell: Uint8Array): number[] =>
  [...cell.keys()].filter((at) => (cell[at] as number) >= ZERO && (cell[at] as number) <= ZERO + 9);

/** What each byte of a cell and its separator may be in another cell of the same shape. */
export function boundsOf(key: Uint8Array): { lowest: Uint8Array; spans: Uint8Array } {
  const head = key.subarray(0, LANES);
  const lowest = new Uint8Array(LANES);
  const spans = new Uint8Array(LANES).fill(0xff, head.length);
  lowest.set(head);
  for (const [digit, at] of digitPositions(head).entries()) {
    const [least, most] = digit > 0 ? [0, 9] : head[at] === ZERO ? [0, 0] : [1, 9];
    [lowest[at], spans[at]] = [ZERO + least, most - least];
  }
  // The kernel's comparison is signed.
  return { lowest: lowest.map((byte) => byte ^ 0x80), spans: spans.map((byte) => byte ^ 0x80) };
}

export function weightsOf({ negative }: NumberCell): Uint8Array {
  const sign = negative ? -1 : 1;
  return new Uint8Array(new Int16Array(LANES / 2).map((_, lane) => sign * (lane % 2 === 0 ? 100 : 1)).buffer);
}

/**
 * Four shuffles: the near and the far digits from a cell's first 16 bytes, then from its second.
 * Undefined if the whole or the fraction has more than 16 digits.
 */
export function shufflesOf(cell: Uint8Array, { whole, fraction }: Digits): Uint8Array | undefined {
  const positions = digitPositions(cell);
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

/** Adds the pair of sums at `address` to a group's total. */
export function addSums(figures: Figures, index: number, memory: DataView, address: number, scales: number[]): void {
  for (let sum = 0; sum < scales.length; sum++) {
    const at = address + 8 * sum;
    const scale = scales[sum] as number;
    const units = memory.getInt32(at + 4, true) * 2 ** 32 + memory.getUint32(at, true);
    if (units === 0) continue;
    if (scale === 0 && Math.abs(units) <= MAX_UNITS) figures.addUnits(index, units, 0);
    else if (scale === FRACTION_DIGITS && Math.abs(units) <= MAX_UNITS) figures.addUnits(index, 0, units);
    else figures.addAmount(index, amountOf(memory.getBigInt64(at, true), scale));
  }
}
