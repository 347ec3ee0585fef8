/*
 * The text of a measure, such as `sum(Quantity * "Unit Price") as Revenue`. It is parsed, never run as code.
 *
 *   measure = function "(" [ sum ] ")" [ "as" name ]
 *   sum     = product { ( "+" | "-" ) product }
 *   product = factor { "*" factor }
 *   factor  = [ "-" ] ( word | "quoted header" | #3 | constant | "(" sum ")" )
 */
import { FUNCTIONS, type FunctionName } from './aggregates.ts';
import { ApiError } from './api-errors.ts';
import { fitsDigits, formatDecimal, MAX_DIGITS, parseDecimal, placesOf } from './decimal.ts';

export const MEASURE_LIMITS = { length: 1000, depth: 16, columns: 100 };

export type Expression<Column = string> =
  | { op: 'column'; column: Column }
  | { op: 'constant'; text: string }
  | { op: 'negate'; operand: Expression<Column> }
  /** `add` has a value if either side has. `offset` adds a constant, and like `multiply` needs both. */
  | { op: 'add' | 'offset' | 'multiply'; left: Expression<Column>; right: Expression<Column> };

export interface Measure {
  /** What follows `as`, or else the whole text. */
  name: string;
  function: FunctionName;
  /** `count()` has none. */
  expression?: Expression;
}

const WORD = /[\p{L}\p{N}\p{M}_.]+/uy;
const QUOTED = /"(?:[^"]|"")+"(?!")/y;
const CONSTANT = /^(?:\d+\.?\d*|\.\d+)$/;

/** The columns of an expression, from left to right. */
export function columnsOf<Column>(expression: Expression<Column> | undefined): Column[] {
  if (expression === undefined || expression.op === 'constant') return [];
  if (expression.op === 'column') return [expression.column];
  if (expression.op === 'negate') return columnsOf(expression.operand);
  return [...columnsOf(expression.left), ...columnsOf(expression.right)];
}

/** Throws `INVALID_OPTION` for the first mistake, with its place. */
export function parseMeasures(texts: readonly string[]): Measure[] {
  const measures = texts.map((text) => new MeasureParser(text).measure());
  const names = measures.map(({ name }) => name);
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated !== undefined) refuse(`Two measures are named ${JSON.stringify(repeated)}. Rename one with "as".`);
  if (new Set(measures.flatMap(({ expression }) => columnsOf(expression))).size > MEASURE_LIMITS.columns) {
    refuse(`The measures name more than ${MEASURE_LIMITS.columns} columns. Ask for fewer in one job.`);
  }
  return measures;
}

/** A column as the text of a measure names it. */
export function operandOf(column: string): string {
  const isBare = /^(?:\p{L}[\p{L}\p{N}_]*|#\d+)$/u.test(column);
  return isBare ? column : `"${column.replaceAll('"', '""')}"`;
}

/** The measure that the option `sum` stands for, as text. */
export const sumOf = (column: string): string => `sum(${operandOf(column)})`;

function refuse(message: string): never {
  throw new ApiError('INVALID_OPTION', message);
}

const unquote = (text: string): string => text.slice(1, -1).replaceAll('""', '"');

class MeasureParser {
  readonly #text: string;
  #at = 0;
  /** Where the token last tried begins. */
  #place = 0;

  constructor(text: string) {
    this.#text = text;
  }

  measure(): Measure {
    const word = this.#take(WORD)?.toLowerCase() ?? '';
    if (!Object.hasOwn(FUNCTIONS, word)) this.#fail(`expected one of ${Object.keys(FUNCTIONS).join(', ')}`);
    const name = word as FunctionName;
    if (!this.#take(/\(/y)) this.#fail('expected "("');
    const expression = FUNCTIONS[name].accumulators.length > 0 ? this.#sum(0) : undefined;
    if (expression) this.#close();
    else if (!this.#take(/\)/y)) this.#fail(`expected ")", as ${name}() takes nothing`);
    return { name: this.#name(), function: name, expression };
  }

  #name(): string {
    if (this.#take(/$/y) !== undefined) return this.#text.trim();
    if (!this.#take(/as\b/iy)) this.#fail('expected "as" and a name, or the end');
    const quoted = this.#take(QUOTED);
    const name = quoted ? unquote(quoted) : (this.#take(/[^"].*/sy)?.trim() ?? this.#fail('expected a name'));
    return this.#take(/$/y) === undefined ? this.#fail('expected the end') : name;
  }

  /** Constants are added last, so that which terms count as zero does not depend on their order. */
  #sum(depth: number): Expression {
    const terms = [this.#product(depth)];
    for (let sign = this.#take(/[-+]/y); sign; sign = this.#take(/[-+]/y)) {
      const operand = this.#product(depth);
      terms.push(sign === '-' ? { op: 'negate', operand } : operand);
    }
    const constants = terms.filter((term) => columnsOf(term).length === 0);
    return [...terms.filter((term) => !constants.includes(term)), ...constants].reduce((left, right) => ({
      op: constants.includes(right) ? 'offset' : 'add',
      left,
      right,
    }));
  }

  #product(depth: number): Expression {
    let left = this.#factor(depth);
    while (this.#take(/\*/y)) left = { op: 'multiply', left, right: this.#factor(depth) };
    return left;
  }

  #factor(depth: number): Expression {
    return this.#take(/-/y) ? { op: 'negate', operand: this.#operand(depth) } : this.#operand(depth);
  }

  #operand(depth: number): Expression {
    if (this.#take(/\(/y)) {
      if (depth === MEASURE_LIMITS.depth) this.#fail(`brackets may be ${MEASURE_LIMITS.depth} deep at most`);
      const inner = this.#sum(depth + 1);
      this.#close();
      return inner;
    }
    const quoted = this.#take(QUOTED);
    if (quoted) return { op: 'column', column: unquote(quoted) };
    if (this.#take(/"/y)) this.#fail('a quoted header is empty or never closed');
    const word = this.#take(/#[1-9]\d*/y) ?? this.#take(WORD) ?? this.#fail('expected a column, a number or "("');
    if (!CONSTANT.test(word)) return { op: 'column', column: word };
    if (placesOf(word) > MAX_DIGITS || !fitsDigits(parseDecimal(word))) {
      this.#fail(`a number may have ${MAX_DIGITS} digits at most`);
    }
    return { op: 'constant', text: formatDecimal(parseDecimal(word)) };
  }

  #close(): void {
    if (this.#take(/\)/y)) return;
    const hint = this.#take(WORD) ? '. A header with spaces or signs goes in double quotes' : '';
    this.#fail(`expected "+", "-", "*" or ")"${hint}`);
  }

  /** Passes over spaces, then takes the token if the sticky `pattern` matches there. */
  #take(pattern: RegExp): string | undefined {
    while (/\s/.test(this.#text.charAt(this.#at))) this.#at++;
    this.#place = pattern.lastIndex = this.#at;
    const token = pattern.exec(this.#text)?.[0];
    this.#at += token?.length ?? 0;
    return token;
  }

  #fail(problem: string): never {
    const [before, after] = [this.#text.slice(0, this.#place), this.#text.slice(this.#place)];
    const marked = `${before.length > 60 ? '…' : ''}${before.slice(-60)}▶${after.slice(0, 30)}${after.length > 30 ? '…' : ''}`;
    refuse(`The option "measures" has a mistake at character ${this.#place + 1} of ${marked}: ${problem}.`);
  }
}
