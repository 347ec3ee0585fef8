// The page writes measures for the reader, who picks their parts and never sees their syntax.
import type { FunctionName } from '@tallyline/contracts/aggregates';
import { type Expression, operandOf, parseMeasures } from '@tallyline/contracts/measures';
import { formatExact, formatRounded } from '../figures/format.ts';
import { columnName } from '../text/wording.ts';

export type Operator = '*' | '+' | '-';

export interface Measure {
  /** As the option `measures` takes it. */
  text: string;
  /** As the option `sort` takes it. */
  name: string;
  label: string;
  function: FunctionName;
  expression?: Expression;
}

const PREFIXES = { sum: '', mean: 'Average ', min: 'Lowest ', max: 'Highest ' };
const SIGNS = { '*': '×', '+': '+', '-': '−' };

/** A function of one column, or of two with an operator between them. */
export function buildMeasure(fn: FunctionName, columns: readonly string[] = [], operator: Operator = '*'): Measure {
  if (fn === 'count') return readMeasure('count() as "Number of rows"');
  const label = PREFIXES[fn] + columns.map(columnName).join(` ${SIGNS[operator]} `);
  const name = `"${label.slice(0, 200).replaceAll('"', '""')}"`;
  return readMeasure(`${fn}(${columns.map(operandOf).join(` ${operator} `)}) as ${name}`);
}

export function readMeasure(text: string): Measure {
  const [{ name, function: fn, expression }] = parseMeasures([text]) as [Omit<Measure, 'text' | 'label'>];
  const measure = { text, name, label: name, function: fn, expression };
  // Another program may have asked for it without giving it a name.
  if (name !== text.trim()) return measure;
  if (fn === 'count') return { ...measure, label: 'Number of rows' };
  return expression?.op === 'column' ? { ...measure, label: PREFIXES[fn] + columnName(expression.column) } : measure;
}

/** Only a mean is rounded: its ten places are no more exact than two. */
export function formatValue(measure: Measure, value: string | null | undefined, places?: number): string {
  if (value === null || value === undefined) return '–';
  return measure.function === 'mean' ? formatRounded(value) : formatExact(value, places);
}
