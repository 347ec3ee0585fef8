import type { Value } from '@tallyline/contracts/aggregates';
import { MAX_DIGITS } from '@tallyline/contracts/decimal';
import { SECTION } from '../plan/column-labels.ts';
import type { Plan, Qualifier } from '../plan/plan.ts';
import type { ConditionKind } from '../query/query.ts';
import { isBlank, type Row } from '../read/row.ts';
import { currencyOf } from '../values/currencies.ts';
import { type DateCell, readDate, readSerialDate } from '../values/dates.ts';
import { type Day, dayFromIso, NO_DAY, periodOf } from '../values/days.ts';
import { memoize } from '../values/memoize.ts';
import { fold, foldName, headerKey, isDitto, MAX_NAME_LENGTH, normalizeName } from '../values/names.ts';
import { type DecimalMark, decimalFrom, type NumberCell, readNumber } from '../values/numbers.ts';
import { sideOf } from '../values/sides.ts';
import { figure } from '../wording.ts';

/** A key's or condition's cell, normalised. */
export interface Name {
  text: string;
  /** It came from bytes that are not valid in the charset. */
  damaged: boolean;
}

export const NO_NAME: Name = { text: '', damaged: false };

/** Whether a key takes its name from the rows above, always or where its cell is blank. */
export const isCarried = ({ options }: Plan, column: number): boolean =>
  column === SECTION || options.blankNames === 'fill';

/** What the keys carry into the table's first row. */
export const namesAtStart = ({ table, layout, options }: Plan): Name[] =>
  table.keys.map((column) =>
    column === SECTION
      ? { text: normalizeName(layout.firstSection, options.normalize).slice(0, MAX_NAME_LENGTH + 1), damaged: false }
      : NO_NAME,
  );

/** A bit for each option whose values a row does not match. A row matches only if every named column does. */
export const MISMATCH: Record<ConditionKind, number> = { filters: 1, exclude: 2, negate: 4 };

export interface DateReading {
  /** Its reading under every order, if it is written as a date. */
  written: DateCell | undefined;
  day: Day;
  state: 'valid' | 'serial' | 'blank' | 'invalid';
}

export interface NumberReading {
  /** Its reading under both decimal marks, if it is written as a number. */
  written: NumberCell | undefined;
  value: Value;
  /** Why a filled cell has no value. */
  fault?: string;
}

const USUAL_NAME_LENGTH = 64;
const NO_DATE: DateReading = { written: undefined, day: NO_DAY, state: 'blank' };

/** What single cells mean under a plan. The classifier asks for every row, the kernel once for each distinct cell. */
export class CellRules {
  /**
   * The two columns by which a header is known when it is repeated: the first key, and the first input or, in a query
   * with none, another named column. Empty if the second has no name. With no key, the first input is both.
   */
  readonly headerColumns: number[];
  /** The columns that conditions name. */
  readonly conditionColumns: number[];
  /** Where every row's mismatches start from: no row matches an `exclude` or `negate` that was not given. */
  readonly absentConditions: number;
  readonly #plan: Plan;
  readonly #days: [first: Day, last: Day] | undefined;
  readonly #conditions: { bit: number; column: number; values: Set<string> }[];
  readonly #headerKeys: string[];
  // A workbook has every row classified, and its names repeat.
  readonly #normalized = memoize((cell) => normalizeName(cell, this.#plan.options.normalize), USUAL_NAME_LENGTH);
  readonly #headerKeyOf = memoize(headerKey, USUAL_NAME_LENGTH);

  constructor(plan: Plan) {
    const { from, to } = plan.options;
    const { names, keys, inputs, conditions } = plan.table;
    this.#plan = plan;
    this.#days = (from ?? to) ? [dayFromIso(from ?? '1'), dayFromIso(to ?? '9999-99-99')] : undefined;

    const key = keys.find((column) => column !== SECTION) ?? inputs[0] ?? -1;
    const other = names.findIndex((name, column) => name !== '' && column !== key);
    const second = inputs[0] ?? (other < 0 ? key : other);
    this.headerColumns = key >= 0 && names[second] ? [key, second] : [];
    this.#headerKeys = this.headerColumns.map((column) => headerKey(names[column] as string));

    this.#conditions = conditions.map(({ kind, column, values }) => ({
      bit: MISMATCH[kind],
      column,
      values: new Set(values.map((value) => this.#comparable(normalizeName(value, plan.options.normalize)))),
    }));
    this.conditionColumns = [...new Set(conditions.map(({ column }) => column))];
    const absent = (kind: ConditionKind): number => (conditions.some((one) => one.kind === kind) ? 0 : MISMATCH[kind]);
    this.absentConditions = absent('exclude') | absent('negate');
  }

  nameOf(row: Row, column: number): Name {
    const cell = row.cell(column) || (row.mergedText?.(column) ?? '');
    const { blankNames } = this.#plan.options;
    const text = this.#normalized(cell);
    if (blankNames === 'fill' && isDitto(text)) return NO_NAME;
    // A name that is carried down passes between shards, so one that is too long is cut to just past the limit.
    return {
      text:
        blankNames === 'fill' || this.#plan.table.keys.includes(SECTION) ? text.slice(0, MAX_NAME_LENGTH + 1) : text,
      damaged: row.isDamaged(column, cell),
    };
  }

  /** Why no row can be counted under this name. */
  faultOf({ text, damaged }: Name): string | undefined {
    if (text === '') return this.#plan.options.blankNames === 'keep' ? undefined : 'no name';
    if (damaged) return 'damaged text';
    return text.length > MAX_NAME_LENGTH ? `over ${figure(MAX_NAME_LENGTH)} characters` : undefined;
  }

  /** The `MISMATCH` bits that a column's name sets. A damaged name leaves no row out unseen: its row is skipped. */
  mismatchesOf(column: number, { text, damaged }: Name): number {
    let bits = 0;
    for (const condition of this.#conditions) {
      if (condition.column !== column) continue;
      if (damaged ? condition.bit !== MISMATCH.filters : !condition.values.has(this.#comparable(text))) {
        bits |= condition.bit;
      }
    }
    return bits;
  }

  /** What a counted row's cell adds to the values of a currency or sign column. They are few, whatever the file holds. */
  qualifierOf({ kind, seen }: Qualifier, cell: string): string | undefined {
    const text = cell.trim();
    if (kind === 'sign') return sideOf(text) && normalizeName(text, this.#plan.options.normalize);
    return currencyOf(text.toUpperCase()) || seen.includes(text) ? text : undefined;
  }

  dateOf(cell: string): DateReading {
    if (isBlank(cell)) return NO_DATE;
    const written = readDate(cell);
    const day = written ? written[this.#plan.dateOrder] : (readSerialDate(cell)?.ymd ?? NO_DAY);
    return { written, day, state: day === NO_DAY ? 'invalid' : written ? 'valid' : 'serial' };
  }

  /** Whether `from` and `to` let a row of this day count. */
  admitsDay(day: Day): boolean {
    return this.#days === undefined || (day >= this.#days[0] && day <= this.#days[1]);
  }

  periodOf(day: Day): number {
    return periodOf(day, this.#plan.options.period);
  }

  numberOf(cell: string, mark: DecimalMark): NumberReading {
    const written = readNumber(cell);
    if (!written) return { written, value: null, fault: isBlank(cell) ? undefined : 'not a number' };
    const digits = written[mark];
    if (!digits) return { written, value: null, fault: `not a number with a decimal ${MARK_NAMES[mark]}` };
    const value = decimalFrom(written, digits);
    return value === undefined ? { written, value: null, fault: `over ${MAX_DIGITS} digits` } : { written, value };
  }

  /** A bit for each of `headerColumns` whose name the cell is. */
  headersIn(cell: string): number {
    const key = this.#headerKeyOf(cell);
    return Number(key === this.#headerKeys[0]) | (Number(key === this.#headerKeys[1]) << 1);
  }

  /** False only if no cell that begins so is the name of one of `headerColumns`. */
  mayBeginHeader(beginning: string): boolean {
    const start = decomposed(headerKey(beginning));
    return this.#headerKeys.some((key) => decomposed(key).startsWith(start));
  }

  #comparable(name: string): string {
    return this.#plan.options.normalize === 'fold' ? foldName(name) : name;
  }
}

const MARK_NAMES = { '.': 'point', ',': 'comma' };

/** Without what the next character could change: accents, composition, and the form of a Greek sigma. */
const decomposed = memoize((text): string => fold(text).normalize('NFD').replaceAll('ς', 'σ'));
