import type { Output } from '../query/query.ts';
import type { GroupTable } from './group-table.ts';
import { Keys } from './keys.ts';
import { sortedIndexes } from './sort-keys.ts';

const DOUBLE_BYTES = 8;
/** A decimal this short has at most 15 digits, so no other such decimal has the same nearest double. */
const SHORT = 15;

export interface MeasureOrder {
  descending: boolean;
  /** Where the groups with no value go: among the zeros, or after all others. */
  nulls: 'zero' | 'last';
}

/** The groups' indexes in the order of a measure. Equal values keep the order of the table. */
export function sortedByMeasure({ count, figures }: GroupTable, output: Output, order: MeasureOrder): Uint32Array {
  const sign = order.descending ? -1 : 1;
  const nearest = new Float64Array(count);
  let allShort = true;
  for (let group = 0; group < count; group++) {
    const text = figures.text(group, output) ?? (order.nulls === 'zero' ? '0' : null);
    allShort &&= text === null || text.length <= SHORT;
    // Adding 0 turns -0 into 0.
    nearest[group] = text === null ? Number.POSITIVE_INFINITY : sign * Number(text) + 0;
  }
  const sorted = sortedIndexes(asKeys(nearest));
  if (allShort) return sorted;

  const exact = (group: number): bigint => figures.measure(group, output) ?? 0n;
  for (let from = 0, to = 0; from < count; from = to) {
    while (to < count && nearest[sorted[to] as number] === nearest[sorted[from] as number]) to++;
    if (to - from > 1) sorted.subarray(from, to).sort((a, b) => sign * Number(exact(a) - exact(b)));
  }
  return sorted;
}

/** Bytes that sort as the doubles do: big-endian, with the sign bit flipped, and all bits of a negative one. */
function asKeys(doubles: Float64Array): Keys {
  const text = Buffer.allocUnsafeSlow(DOUBLE_BYTES * doubles.length);
  const bounds = new Uint32Array(doubles.length + 1);
  const view = new DataView(text.buffer);
  for (let index = 0, at = 0; index < doubles.length; index++, at += DOUBLE_BYTES) {
    view.setFloat64(at, doubles[index] as number);
    const negative = view.getInt32(at) >> 31;
    view.setInt32(at, view.getInt32(at) ^ (negative | (1 << 31)));
    view.setInt32(at + 4, view.getInt32(at + 4) ^ negative);
    bounds[index + 1] = at + DOUBLE_BYTES;
  }
  return new Keys(text, bounds, doubles.length);
}
