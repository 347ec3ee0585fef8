import type { Value } from '@tallyline/contracts/aggregates';
import { MAX_DIGITS } from '@tallyline/contracts/decimal';
import { SECTION } from '../plan/column-labels.ts';
import type { Plan } from '../plan/plan.ts';
import { isUsualName } from '../plan/vocabulary.ts';
import { evaluate } from '../query/formulas.ts';
import { firstFilledColumn, isBlank, type Row } from '../read/row.ts';
import { hasLoneQuote } from '../values/names.ts';
import type { DecimalMark } from '../values/numbers.ts';
import { CellRules, type DateReading, MISMATCH, type Name, type NumberReading, namesAtStart } from './cell-rules.ts';
import type { NoteKind } from './notes.ts';
import { roleOf } from './row-roles.ts';
import type { RowCounts } from './summary.ts';

/** What follows the comma of `1,500.00` or `12,50`, which is a cell of its own if the number was not quoted. */
const NUMBER_TAIL = /^\d{1,3}(?:\.\d+)?\D{0,4}$/;

/** What becomes of a row. It holds none of the row's text or values, so the kernel can apply it to similar rows. */
export interface Verdict {
  kind: keyof RowCounts;
  /** Its numbers and date count as evidence for the decimal marks and the date order. */
  isEvidence: boolean;
  /** Its names pass to the rows below. */
  carriesNames?: boolean;
  /** It is a heading whose text the rows below take as their `#section`. */
  opensSection?: boolean;
  /** It is counted, but unlike the sampled data, so `review` will see whether such rows add up to the others. */
  standsOut?: boolean;
  /** It is the header of another table, which the sample did not reach. */
  startsTable?: boolean;
  /** The warnings that speak of it. `example` is the column that they quote, or the whole row. */
  notes: { kind: NoteKind; example?: number | 'row' }[];
  /** Why it is skipped, and the column at fault if there is one. */
  reject?: { reason: string; column: number | undefined };
}

/** A row as the plan reads it. `names` and `values` are whole only if it is counted. */
export interface Reading {
  verdict: Verdict;
  date: DateReading;
  /** One for each of the query's inputs, keys and formulas. */
  numbers: NumberReading[];
  names: Name[];
  values: Value[];
}

/**
 * Decides what each row is. This defines the right answer; the kernel only gets there sooner. Whatever a verdict
 * depends on must be part of the row's signature in the kernel: see kernel/README.md.
 */
export class RowClassifier {
  readonly rules: CellRules;
  /** For each key that takes its name from the rows above, the name for the next row. */
  readonly above: Name[];
  readonly #plan: Plan;

  constructor(plan: Plan, above: readonly Name[] = namesAtStart(plan)) {
    this.rules = new CellRules(plan);
    this.above = [...above];
    this.#plan = plan;
  }

  classify(row: Row): Reading {
    const { table, decimals } = this.#plan;
    const markOf = (column: number, input: number): DecimalMark =>
      row.isStoredNumber(column) ? '.' : (decimals[input] as DecimalMark);
    const reading: Reading = {
      verdict: { kind: 'counted', isEvidence: false, notes: [] },
      date: this.rules.dateOf(table.date === null ? '' : row.cell(table.date)),
      numbers: table.inputs.map((column, input) => this.rules.numberOf(row.cell(column), markOf(column, input))),
      names: [],
      values: [],
    };
    reading.verdict.kind = this.#decide(row, reading);
    return reading;
  }

  #decide(row: Row, reading: Reading): Verdict['kind'] {
    const { verdict, date, numbers } = reading;
    const { table, layout } = this.#plan;
    if (layout.end !== null && row.position >= layout.end) return 'ignored';
    if (row.broken) return skip(verdict, 'a quote is never closed');
    const hasNumber = numbers[0]?.written !== undefined;
    if (!hasNumber && firstFilledColumn(row) < 0) return 'ignored';
    verdict.startsTable = !hasNumber && date.state !== 'valid' && this.#startsOtherTable(row);
    if (this.#repeatsHeader(row)) return 'ignored';

    const { role, label, isLabelled } = roleOf(this.#plan, row, date);
    if (role === 'title') return 'ignored';
    const tooWide = row.count > table.names.length && firstFilledColumn(row, table.usedWidth) >= 0;
    // Evidence must not depend on the styles that it decides, so nothing above this line may use them.
    verdict.isEvidence = !tooWide;

    // A heading, or a total that stands above its rows, may hold the name that they take under `blankNames=fill`.
    verdict.carriesNames = !isLabelled;
    if (role === 'heading') this.#openSection(row, label, verdict);
    if (verdict.carriesNames) reading.names = this.#readNames(row);
    if (role === 'summary') verdict.notes.push({ kind: 'summaryRow', example: label });
    if (role === 'summary' || role === 'heading') return 'ignored';

    if (date.state === 'blank') reading.date = this.rules.dateOf(row.mergedText?.(table.date ?? -1) ?? '');
    if (numbers.length > 0 && !hasNumber && date.state !== 'valid' && this.#holdsHeaderNames(row))
      verdict.notes.push({ kind: 'movedHeader' });
    if (tooWide) return skip(verdict, `${row.count} cells in a table of ${table.names.length} columns`);
    if (date.state === 'serial') verdict.notes.push({ kind: 'serialDate', example: table.date as number });
    const kind = this.#filter(row, reading);
    if (kind === 'counted' && role === 'suspect') verdict.notes.push({ kind: 'suspectRow', example: label });
    const { unsampled } = layout;
    const standsOut = role === 'suspect' || (date.state === 'blank' && unsampled?.isAllDated === true);
    verdict.standsOut = kind === 'counted' && unsampled !== null && standsOut;
    return kind;
  }

  /** A condition on a key sees the name that `blankNames=fill` gave the row. */
  #filter(row: Row, reading: Reading): Verdict['kind'] {
    const { verdict, date, names } = reading;
    let mismatches = this.rules.absentConditions;
    let damaged: number | undefined;
    for (const column of this.rules.conditionColumns) {
      const name = names[this.#plan.table.keys.indexOf(column)] ?? this.rules.nameOf(row, column);
      mismatches |= this.rules.mismatchesOf(column, name);
      if (name.damaged) damaged ??= column;
    }
    if (mismatches & MISMATCH.filters || !(mismatches & MISMATCH.exclude)) return 'filtered';
    if (!this.rules.admitsDay(date.day)) {
      if (date.state === 'blank' || date.state === 'invalid') verdict.notes.push({ kind: 'undatedFiltered' });
      return 'filtered';
    }
    if (damaged !== undefined) return skip(verdict, 'damaged text', damaged);
    return this.#count(row, reading, !(mismatches & MISMATCH.negate));
  }

  #count(row: Row, reading: Reading, negated: boolean): Verdict['kind'] {
    const { verdict, date, names, numbers, values } = reading;
    const { table, query } = this.#plan;
    for (const [key, name] of names.entries()) {
      const column = table.keys[key] as number;
      const isJoined = name.text.includes('"') && hasLoneQuote(row.cell(column)) && row.followsLostDelimiter?.(column);
      const fault = isJoined ? 'a delimiter is missing before a quote' : this.rules.faultOf(name);
      if (fault) return skip(verdict, fault, column);
    }
    const unsaved = noteFormulas(row, table.inputs, verdict);
    if (unsaved !== undefined) return skip(verdict, 'a formula with no saved value', unsaved);
    for (const [input, { fault }] of numbers.entries()) if (fault) return skip(verdict, fault, table.inputs[input]);

    const inputs = numbers.map(({ value }) => value);
    for (const formula of query.formulas) {
      const value = evaluate(formula, inputs, row.position);
      if (value === undefined) return skip(verdict, `a product is over ${MAX_DIGITS} digits`);
      values.push(negated && value && formula.op !== 'position' ? -value : value);
    }
    const hasValue = (slot: number): boolean => values[query.accumulators[slot]?.formula as number] !== null;
    if (!query.outputs.some(({ accumulators }) => accumulators.every(hasValue))) {
      return skip(verdict, 'no number', table.inputs[inputs.indexOf(null)]);
    }

    if (date.state === 'invalid') verdict.notes.push({ kind: 'badDate', example: table.date as number });
    if (row.count > table.usualWidth && table.inputs.some((column) => NUMBER_TAIL.test(row.cell(column + 1)))) {
      verdict.notes.push({ kind: 'splitNumber', example: 'row' });
    }
    if (row.count < table.usedWidth) verdict.notes.push({ kind: 'shortRow' });
    return 'counted';
  }

  #readNames(row: Row): Name[] {
    const { table, options } = this.#plan;
    const names = table.keys.map((column, key) =>
      column === SECTION ? (this.above[key] as Name) : this.rules.nameOf(row, column),
    );
    if (options.blankNames !== 'fill') return names;
    for (const [key, name] of names.entries()) if (name.text !== '') this.above[key] = name;
    return [...this.above];
  }

  #openSection(row: Row, label: number, verdict: Verdict): void {
    for (const [key, column] of this.#plan.table.keys.entries()) {
      if (column !== SECTION) continue;
      this.above[key] = this.rules.nameOf(row, label);
      verdict.opensSection = true;
    }
  }

  /** Past the sample, a header that keeps the key's name but drops other columns, or has another measure. */
  #startsOtherTable(row: Row): boolean {
    const { table, layout } = this.#plan;
    const [key, second] = this.rules.headerColumns;
    if (!layout.unsampled || layout.marks[row.position] || key === undefined || second === undefined) return false;
    if (table.inputs.length === 0 || table.names[key] === '' || !(this.rules.headersIn(row.cell(key)) & 1))
      return false;
    if (this.#repeatsHeader(row)) return table.names.some((name, column) => name !== '' && isBlank(row.cell(column)));
    const measure = row.cell(second);
    return !/\d/.test(measure) && !isUsualName(measure, 'sum') && !this.#holdsHeaderNames(row) && !isBlank(measure);
  }

  #repeatsHeader(row: Row): boolean {
    const columns = this.rules.headerColumns;
    return columns.length > 0 && columns.every((column, bit) => this.rules.headersIn(row.cell(column)) & (1 << bit));
  }

  /** The header of a joined file whose columns stand in another order. */
  #holdsHeaderNames(row: Row): boolean {
    let found = 0;
    for (let column = 0; column < row.count; column++) {
      const cell = row.cell(column);
      if (cell !== '') found |= this.rules.headersIn(cell);
    }
    return found === 0b11 && this.rules.headerColumns.every((column) => this.#plan.table.names[column] !== '');
  }
}

/** Notes what was saved of the formulas in these columns. Gives the first column that has no saved value. */
function noteFormulas(row: Row, columns: readonly number[], verdict: Verdict): number | undefined {
  if (!columns.some((column) => row.formulaValue?.(column))) return undefined;
  const values = columns.map((column) => row.formulaValue?.(column));
  for (const value of new Set(values)) if (value) verdict.notes.push({ kind: `${value}Formula` });
  return columns[values.indexOf('missing')];
}

function skip(verdict: Verdict, reason: string, column?: number): 'skipped' {
  verdict.reject = { reason, column };
  return 'skipped';
}
