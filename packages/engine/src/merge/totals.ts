import type { Counts, DepartmentRow, ReadOptions, TrendRow } from '@tallyline/contracts';
import type { FunctionName, Value } from '@tallyline/contracts/aggregates';
import type { Figures } from '../groups/figures.ts';
import { PERIOD_BYTES, partsOf, periodOfPart } from '../groups/group-keys.ts';
import type { GroupTable } from '../groups/group-table.ts';
import { type MeasureOrder, sortedByMeasure } from '../groups/sort-measures.ts';
import { joinSpellings } from '../groups/spellings.ts';
import { namesColumns, type Output, type Query } from '../query/query.ts';
import { type Day, formatDay, formatPeriod, NO_DAY } from '../values/days.ts';

const known = new WeakMap<GroupTable, Totals>();

/** The groups of a file or of a whole job, as the rows of a result. */
export class Totals {
  readonly options: ReadOptions;
  /** The function of each measure. */
  readonly functions: FunctionName[];
  readonly overall: Pick<Counts, 'totalDepartments' | 'totalExact' | 'values'>;
  readonly #outputs: Output[];
  readonly #namesColumns: boolean;
  /** With `period`, a group for each department and period. Otherwise the same as `#departments`. */
  readonly #groups: GroupTable;
  readonly #departments: GroupTable;

  /** A job of one file has that file's table of groups, which may be too large to work through twice. */
  static of(groups: GroupTable, query: Query, options: ReadOptions): Totals {
    const totals = known.get(groups) ?? new Totals(groups, query, options);
    known.set(groups, totals);
    return totals;
  }

  private constructor(groups: GroupTable, query: Query, options: ReadOptions) {
    this.options = options;
    this.functions = query.outputs.map((output) => output.function);
    this.#outputs = query.outputs;
    this.#namesColumns = namesColumns(options);
    this.#groups = query.firstRow === null ? groups : joinSpellings(groups, query.keys.length, query.firstRow);
    this.#departments = options.period ? this.#groups.shortened(PERIOD_BYTES) : this.#groups;
    const values = this.#valuesOf(groups.overall(), 0);
    this.overall = {
      totalDepartments: this.#departments.count,
      totalExact: values[0] ?? '0',
      ...(this.#namesColumns && { values }),
    };
  }

  /** In order of their names. */
  get departments(): GroupTable {
    return this.#departments;
  }

  /** The departments' places among `rows()`, in the order of a measure. */
  order(measure: number, order: MeasureOrder): Uint32Array {
    return sortedByMeasure(this.#departments, this.#outputs[measure] as Output, order);
  }

  /** The departments at these places, or else all by name. Names are ordered by code point, which no locale changes. */
  *rows(places?: Uint32Array): Iterable<DepartmentRow> {
    const { keys, figures } = places ? this.#departments.picked(places) : this.#departments;
    const dates = new Map<Day, string | null>([[NO_DAY, null]]);
    let group = 0;
    for (const key of keys) {
      const day = figures.latest(group);
      if (!dates.has(day)) dates.set(day, formatDay(day));
      const [names, values] = [partsOf(key), this.#valuesOf(figures, group)];
      const totalExact = values[0] ?? '0';
      const row: DepartmentRow = {
        department: departmentOf(names),
        total: Number(totalExact),
        totalExact,
        rows: figures.rows(group++),
        date: dates.get(day) ?? null,
      };
      yield this.#namesColumns ? { ...row, keys: names, values } : row;
    }
  }

  /** A measure of the department at this place in `departments`. */
  value(place: number, measure: number): string | null {
    return this.#departments.figures.text(place, this.#outputs[measure] as Output);
  }

  /** By department, then by period, with the undated last. Nothing without the `period` option. */
  *trend(): Iterable<TrendRow> {
    const { period } = this.options;
    if (period === undefined) return;
    const { keys, figures } = this.#groups;
    let group = 0;
    for (const key of keys) {
      const [names, values] = [partsOf(key), this.#valuesOf(figures, group)];
      const number = periodOfPart(names.pop() as string);
      const totalExact = values[0] ?? '0';
      const row: TrendRow = {
        department: departmentOf(names),
        period: number === null ? null : formatPeriod(number, period),
        total: Number(totalExact),
        totalExact,
        rows: figures.rows(group++),
      };
      yield this.#namesColumns ? { ...row, keys: names, values } : row;
    }
  }

  /** For each measure, the accumulators behind the row at this place in `trend()`, by which rows can be merged. */
  trendAccumulators(place: number): Value[][] {
    const { figures } = this.#groups;
    return this.#outputs.map(({ accumulators }) => accumulators.map((at) => figures.accumulated(place, at)));
  }

  #valuesOf(figures: Figures, group: number): (string | null)[] {
    return this.#outputs.map((output) => figures.text(group, output));
  }
}

const departmentOf = (names: string[]): string => (names.length === 1 ? (names[0] as string) : names.join(' / '));
