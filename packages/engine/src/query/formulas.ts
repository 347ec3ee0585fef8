import { mergeValues, type Value } from '@tallyline/contracts/aggregates';
import { decimalOf, MAX_DIGITS, multiply, parseDecimal, placesOf } from '@tallyline/contracts/decimal';
import type { Accumulator, Formula, Query } from './query.ts';

/** Numbers with up to this many places, as nearly all amounts have, are handled as integers at this one scale. */
export const INPUT_SCALE = 4;

/** A formula's value for one row. Undefined if a product takes more than 38 digits. */
export function evaluate(formula: Formula, inputs: readonly Value[], position: number): Value | undefined {
  switch (formula.op) {
    case 'position':
      return decimalOf(BigInt(position), 0);
    case 'column':
      return inputs[formula.column] ?? null;
    case 'constant':
      return parseDecimal(formula.text);
    case 'negate': {
      const operand = evaluate(formula.operand, inputs, position);
      return operand && -operand;
    }
    default: {
      const [left, right] = [evaluate(formula.left, inputs, position), evaluate(formula.right, inputs, position)];
      if (left === undefined || right === undefined) return undefined;
      if (formula.op === 'add') return mergeValues('sum', left, right);
      if (left === null || right === null) return null;
      return formula.op === 'offset' ? left + right : multiply(left, right);
    }
  }
}

/** The scale at which an accumulator keeps its integer. Any scale would be right; this one fits most values. */
export const scaleOf = ({ formulas }: Query, { kind, formula }: Accumulator): number =>
  kind === 'count' ? 0 : Math.min(usualScale(formulas[formula] as Formula), MAX_DIGITS);

/** The scale of a formula's value when its inputs have `INPUT_SCALE`. */
function usualScale(formula: Formula): number {
  switch (formula.op) {
    case 'position':
      return 0;
    case 'column':
      return INPUT_SCALE;
    case 'constant':
      return placesOf(formula.text);
    case 'negate':
      return usualScale(formula.operand);
    case 'multiply':
      return usualScale(formula.left) + usualScale(formula.right);
    default:
      return Math.max(usualScale(formula.left), usualScale(formula.right));
  }
}
