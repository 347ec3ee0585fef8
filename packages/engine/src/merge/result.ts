import type { Columns, Counts, DepartmentRow, Detected, RejectedRow, TrendRow, Warning } from '@tallyline/contracts';
import type { FunctionName, Value } from '@tallyline/contracts/aggregates';
import { sumOf } from '@tallyline/contracts/measures';
import type { Tally } from '../classify/tally.ts';
import type { Figures } from '../groups/figures.ts';
import { PERIOD_BYTES, partsOf, periodOfPart } from '../groups/group-keys.ts';
import type { GroupTable } from '../groups/group-table.ts';
import { type MeasureOrder, sortedByMeasure } from '../groups/sort-measures.ts';
import { joinSpellings } from '../groups/spellings.ts';
import { columnLabels } from '../plan/column-labels.ts';
import { type Plan, usesSemicolons } from '../plan/plan.ts';
import { namesColumns, type Output } from '../query/query.ts';
import { type Day, formatDay, formatPeriod, NO_DAY } from '../values/days.ts';
import { warningsOf } from './warnings.ts';

/** What a file came to: its groups, and all that is said about how it was read. */
export class Result {
  readonly plan: Plan;
  /** Only with the option `keys` or `measures`. */
  readonly columns: Columns | undefined;
  /** The function of each measure. */
  readonly functions: FunctionName[];
  readonly counts: Counts;
  readonly detected: Detected;
  readonly warnings: Warning[];
  /** The first 100,000 skipped rows. */
  readonly rejects: readonly RejectedRow[];
  /** With `period`, a group for each department and period. Otherwise the same as `#departments`. */
  readonly #groups: GroupTable;
  readonly #departments: GroupTable;

  constructor(plan: Plan, tally: Tally, groups: GroupTable, rejects: readonly RejectedRow[]) {
    const { options, query, table } = plan;
    this.plan = plan;
    this.columns = namesColumns(options) ? columnsOf(plan) : undefined;
    this.functions = query.outputs.map((output) => output.function);
    this.rejects = rejects;
    this.#groups = query.firstRow === null ? groups : joinSpellings(groups, table.keys.length, query.firstRow);
    this.#departments = options.period ? this.#groups.shortened(PERIOD_BYTES) : this.#groups;
    const values = this.#valuesOf(groups.overall(), 0);
    this.counts = {
      totalDepartments: this.#departments.count,
      totalExact: values[0] ?? '0',
      ...(this.columns && { values }),
      rowsCounted: tally.rows.counted,
      rowsSkipped: tally.rows.skipped,
      rowsIgnored: tally.rows.ignored + table.rowsAbove,
      rowsFiltered: tally.rows.filtered,
    };
    this.detected = detectedOf(plan, tally);
    this.warnings = warningsOf(plan, tally, this.#departments.keys);
  }

  /** The departments' places among `rows()`, in the order of a measure. */
  order(measure: number, order: MeasureOrder): Uint32Array {
    return sortedByMeasure(this.#departments, this.plan.query.outputs[measure] as Output, order);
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
      yield this.columns ? { ...row, keys: names, values } : row;
    }
  }

  /** Each department's names and then its measures, as the cells of a CSV: much less work than `rows`. */
  *cells(nameCell: (name: string) => string): Iterable<string[]> {
    const { keys, figures } = this.#departments;
    let group = 0;
    for (const key of keys) {
      const cells = partsOf(key).map(nameCell);
      for (const output of this.plan.query.outputs) cells.push(figures.text(group, output) ?? '');
      group++;
      yield cells;
    }
  }

  /** By department, then by period, with the undated last. Nothing without the `period` option. */
  *trend(): Iterable<TrendRow> {
    const { period } = this.plan.options;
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
      yield this.columns ? { ...row, keys: names, values } : row;
    }
  }

  /** For each measure, the accumulators behind the row at this place in `trend()`, by which rows can be merged. */
  trendAccumulators(place: number): Value[][] {
    const { figures } = this.#groups;
    return this.plan.query.outputs.map(({ accumulators }) => accumulators.map((at) => figures.accumulated(place, at)));
  }

  #valuesOf(figures: Figures, group: number): (string | null)[] {
    return this.plan.query.outputs.map((output) => figures.text(group, output));
  }
}

const departmentOf = (names: string[]): string => (names.length === 1 ? (names[0] as string) : names.join(' / '));

function columnsOf({ query, table }: Plan): Columns {
  const labels = columnLabels(table.names);
  return {
    keys: table.keys.map((column) => labels[column] as string),
    measures: query.outputs.map(({ name }) => name ?? sumOf(labels[table.inputs[0] as number] as string)),
  };
}

function detectedOf({ input, options, table, decimals, dateOrder }: Plan, { dates, numbers }: Tally): Detected {
  const columns = columnLabels(table.names);
  const orderMattered = options.dateOrder !== undefined || dates.decide(usesSemicolons(input)).certainty !== 'unneeded';
  return {
    charset: input.kind === 'sheet' ? 'utf-8' : input.charset,
    delimiter: input.kind === 'sheet' || input.spans ? null : input.delimiter,
    header: table.hasHeader,
    groupBy: columns[table.keys[0] as number] as string,
    sum: columns[table.inputs[0] ?? -1] ?? '',
    date: columns[table.date ?? -1] ?? null,
    decimal: options.decimal ?? decimals[numbers.findIndex(({ isEmpty }) => !isEmpty)] ?? '.',
    dateOrder: orderMattered ? dateOrder : dates.findings.written,
    ...(input.kind === 'sheet' && { sheet: input.sheetName }),
    columns,
  };
}
