import type { AccumulatorKind } from '@tallyline/contracts/aggregates';
import { placesOf } from '@tallyline/contracts/decimal';
import { type CellRules, MISMATCH } from '../../classify/cell-rules.ts';
import type { TextTest } from '../../plan/layout.ts';
import type { Plan, TextInput } from '../../plan/plan.ts';
import { scaleOf } from '../../query/formulas.ts';
import type { Formula } from '../../query/query.ts';
import {
  ADD,
  CONSTANT,
  COUNT,
  FIRST_TEST_TRIE,
  IS_BLANK,
  IS_FILLED,
  MAX,
  MIN,
  MULTIPLY,
  NEGATE,
  OFFSET,
  POSITION,
  SUM,
  UNDATED,
} from '../wasm/layout.ts';
import type { Exports } from './instance.ts';

const STEPS = { constant: CONSTANT, position: POSITION, negate: NEGATE, add: ADD, offset: OFFSET, multiply: MULTIPLY };
const KINDS: Record<AccumulatorKind, number> = { sum: SUM, count: COUNT, min: MIN, max: MAX };

/** The columns that the kernel looks up as names: the keys, then the other columns of conditions, then the qualifiers. */
export const nameColumnsOf = ({ table: { keys, qualifiers } }: Plan, rules: CellRules): number[] => [
  ...keys,
  ...rules.conditionColumns.filter((column) => !keys.includes(column)),
  ...qualifiers.map(({ column }) => column),
];

/** The text tests of the plan's rules. A test's index gives its bit among a cell's traits, and its trie. */
export const textTestsOf = ({ layout }: Plan): TextTest[] => layout.rules.flatMap(({ text }) => text ?? []);

/** A rule's cheapest conditions come first. */
function compileRules(kernel: Exports, plan: Plan): void {
  const tests = textTestsOf(plan);
  for (const [index, { blank, filled, text }] of plan.layout.rules.entries()) {
    for (const column of blank) kernel.addCondition(index + 1, column, IS_BLANK);
    if (text)
      kernel.addCondition(
        index + 1,
        text.column,
        FIRST_TEST_TRIE + 2 * tests.indexOf(text) + Number(text.part === 'last'),
      );
    for (const column of filled) kernel.addCondition(index + 1, column, IS_FILLED);
  }
}

/** Gives a kernel that has just been reset its program. */
export function compile(kernel: Exports, plan: Plan, { delimiter, quote }: TextInput, rules: CellRules): void {
  const { table, query, options } = plan;
  const { keys, inputs, date } = table;
  const names = nameColumnsOf(plan, rules);
  kernel.setTable(delimiter.charCodeAt(0), quote.charCodeAt(0), table.names.length, table.usedWidth, table.usualWidth);
  kernel.setQuery(
    keys.length,
    names.length,
    table.qualifiers.length,
    inputs.length,
    query.accumulators.length,
    options.period !== undefined,
  );
  kernel.setRowRules(
    rules.absentConditions | (date === null ? UNDATED : 0),
    rules.headerColumns[1] ?? 0,
    options.blankNames === 'fill',
    !(rules.absentConditions & MISMATCH.negate),
  );
  compileRules(kernel, plan);
  for (const [index, column] of names.entries()) kernel.setNameColumn(index, column);
  if (date !== null) kernel.setDateColumn(date);
  const inputRegisters = inputs.map((column, input) => kernel.setInputColumn(input, column));

  // The registers of parts whose values have been used up. A step may write to one that it reads.
  const spare: number[] = [];
  function registerOf(formula: Formula): number {
    if (formula.op === 'column') return inputRegisters[formula.column] as number;
    const parts = 'left' in formula ? [formula.left, formula.right] : 'operand' in formula ? [formula.operand] : [];
    const operands = parts.map(registerOf);
    spare.push(...operands.filter((register) => !inputRegisters.includes(register)));
    const result = spare.pop() ?? kernel.newRegister();
    kernel.addStep(STEPS[formula.op], result, operands[0] ?? 0, operands[1] ?? 0);
    if (formula.op === 'constant') {
      const units = BigInt(formula.text.replace('.', ''));
      kernel.setConstant(BigInt.asIntN(64, units), units >> 64n, placesOf(formula.text));
    }
    return result;
  }
  const registers = query.formulas.map(registerOf);

  for (const [index, accumulator] of [...query.accumulators.entries()].reverse()) {
    const { kind, formula } = accumulator;
    const isFirstReader = query.accumulators.findIndex((other) => other.formula === formula) === index;
    const turnsSigns = isFirstReader && index !== query.firstRow;
    kernel.addAccumulator(index, KINDS[kind], registers[formula] as number, scaleOf(query, accumulator), turnsSigns);
  }
}
