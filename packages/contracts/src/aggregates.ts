// The functions that a measure can have, and the accumulators that they are worked out from.
import { type Decimal, decimalOf, mean } from './decimal.ts';

/** A decimal, or null where no row gave one. */
export type Value = Decimal | null;

/** The same operation for decimals and for safe integers, in which the engine keeps most figures. */
interface Merge {
  decimals(a: Decimal, b: Decimal): Decimal;
  integers(a: number, b: number): number;
}

const ADDITION: Merge = { decimals: (a, b) => a + b, integers: (a, b) => a + b };

/**
 * An accumulator is one running figure over an expression's values. Merging is associative, so rows, shards and groups
 * can be combined in any order. `count` adds 1 for each value.
 */
export const ACCUMULATORS = {
  sum: ADDITION,
  count: ADDITION,
  min: { decimals: (a, b) => (a - b < 0n ? a : b), integers: Math.min },
  max: { decimals: (a, b) => (a - b > 0n ? a : b), integers: Math.max },
} satisfies Record<string, Merge>;
export type AccumulatorKind = keyof typeof ACCUMULATORS;

export const mergeValues = (kind: AccumulatorKind, a: Value, b: Value): Value =>
  a === null || b === null ? (a ?? b) : ACCUMULATORS[kind].decimals(a, b);

interface Aggregate {
  /** A function with none takes no expression. */
  accumulators: AccumulatorKind[];
  /** The measure, from those accumulators' values and the group's rows. Without this, it is the first value. */
  output?(values: Value[], rows: number): Value;
}

export type FunctionName = 'sum' | 'min' | 'max' | 'mean' | 'count';

export const FUNCTIONS: Record<FunctionName, Aggregate> = {
  sum: { accumulators: ['sum'] },
  min: { accumulators: ['min'] },
  max: { accumulators: ['max'] },
  mean: {
    accumulators: ['sum', 'count'],
    output: ([sum = null, count]) => (sum === null || !count ? null : mean(sum, count)),
  },
  count: { accumulators: [], output: (_, rows) => decimalOf(BigInt(rows), 0) },
};

export function outputOf(name: FunctionName, values: Value[], rows: number): Value {
  const { output } = FUNCTIONS[name];
  return output ? output(values, rows) : (values[0] ?? null);
}
