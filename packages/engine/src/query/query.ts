import type { ReadOptions } from '@tallyline/contracts';
import { type AccumulatorKind, FUNCTIONS, type FunctionName } from '@tallyline/contracts/aggregates';
import { type Expression, parseMeasures } from '@tallyline/contracts/measures';
import { headerKey } from '../values/names.ts';

/** What is worked out for each row: an expression over the query's inputs, or where the row lies in the file. */
export type Formula = Expression<number> | { op: 'position' };

/** One running figure of each group. `formula` is an index into the query's formulas. */
export interface Accumulator {
  kind: AccumulatorKind;
  formula: number;
}

export interface Output {
  /** Null for the sum of a column that is named by `sum` or detected. */
  name: string | null;
  function: FunctionName;
  /** Indexes into the query's accumulators, as its function lists them. */
  accumulators: number[];
}

/** The options that hold values for columns to match. */
export const CONDITIONS = ['filters', 'exclude', 'negate'] as const;
export type ConditionKind = (typeof CONDITIONS)[number];

/**
 * What was asked, as plain JSON. It knows no file: columns are named as in the options, and null is one that the plan
 * must detect. Measures that need the same input, formula or accumulator share it.
 */
export interface Query {
  keys: (string | null)[];
  /** The columns that are read as numbers. */
  inputs: (string | null)[];
  formulas: Formula[];
  accumulators: Accumulator[];
  outputs: Output[];
  /** Under `normalize=fold`, the accumulator that holds the position of a group's first row. */
  firstRow: number | null;
}

/** Whether results show `columns`, `keys` and `values`. */
export const namesColumns = ({ keys, measures }: ReadOptions): boolean => (keys ?? measures) !== undefined;

export function queryOf(options: ReadOptions): Query {
  const query: Query = {
    keys: options.keys ?? [options.groupBy ?? null],
    inputs: [],
    formulas: [],
    accumulators: [],
    outputs: [],
    firstRow: null,
  };
  const accumulatorOf = (kind: AccumulatorKind, formula: Formula): number =>
    share(query.accumulators, { kind, formula: share(query.formulas, formula) });

  function overInputs(expression: Expression<string | null>): Expression<number> {
    if (expression.op === 'constant') return expression;
    if (expression.op === 'negate') return { op: 'negate', operand: overInputs(expression.operand) };
    if (expression.op !== 'column') {
      return { op: expression.op, left: overInputs(expression.left), right: overInputs(expression.right) };
    }
    return { op: 'column', column: share(query.inputs, expression.column, (text) => headerKey(text ?? '')) };
  }

  const plainSum = { name: null, function: 'sum', expression: { op: 'column', column: options.sum ?? null } } as const;
  for (const { expression, ...output } of options.measures ? parseMeasures(options.measures) : [plainSum]) {
    const kinds = FUNCTIONS[output.function].accumulators;
    const accumulators = expression ? kinds.map((kind) => accumulatorOf(kind, overInputs(expression))) : [];
    query.outputs.push({ ...output, accumulators });
  }
  if (options.normalize === 'fold') query.firstRow = accumulatorOf('min', { op: 'position' });
  return query;
}

/** The index of the item in the list, to which it is added unless an equal one is there. */
function share<Item>(list: Item[], item: Item, identify: (item: Item) => string = JSON.stringify): number {
  const identity = identify(item);
  const index = list.findIndex((other) => identify(other) === identity);
  return index < 0 ? list.push(item) - 1 : index;
}
