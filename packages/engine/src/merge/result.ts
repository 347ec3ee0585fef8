import type { Counts, DepartmentRow, Detected, RejectedRow, TrendRow, Warning } from '@tallyline/contracts';
import type { GroupTable } from '../groups/group-table.ts';
import { nameOfKey, PERIOD_BYTES, periodOfKey } from '../groups/period-keys.ts';
import { columnLabels } from '../plan/column-labels.ts';
import { type Plan, usesSemicolons } from '../plan/plan.ts';
import type { Tally } from '../scan/tally.ts';
import { type Day, formatDay, formatPeriod, NO_DAY } from '../values/days.ts';
import { warningsOf } from './warnings.ts';

export type RowOrder = 'department' | 'total' | '-total';

export class Result {
  readonly plan: Plan;
  readonly counts: Counts;
  readonly detected: Detected;
  readonly warnings: Warning[];
  /** The first 100,000 skipped rows. */
  readonly rejects: readonly RejectedRow[];
  readonly #groups: GroupTable;
  readonly #departments: GroupTable;

  constructor(plan: Plan, tally: Tally, groups: GroupTable, rejects: readonly RejectedRow[]) {
    this.plan = plan;
    this.rejects = rejects;
    this.#groups = groups;
    this.#departments = plan.options.period === undefined ? groups : groups.shortened(PERIOD_BYTES);
    this.counts = {
      totalDepartments: this.#departments.count,
      totalExact: groups.overall().total(0),
      rowsCounted: tally.rows.counted,
      rowsSkipped: tally.rows.skipped,
      rowsIgnored: tally.rows.ignored + plan.table.rowsAbove,
      rowsFiltered: tally.rows.filtered,
    };
    this.detected = detectedOf(plan, tally);
    this.warnings = warningsOf(plan, tally, this.#departments.keys);
  }

  /** Names are ordered by code point, which no locale changes. Equal totals keep that order. */
  *rows(order: RowOrder = 'department'): Iterable<DepartmentRow> {
    const { count, keys, figures } = this.#departments;
    const places = order === 'department' ? undefined : byTotal(this.#departments, order === 'total' ? 1 : -1);
    const dates = new Map<Day, string | null>([[NO_DAY, null]]);
    const inOrder = keys[Symbol.iterator]();
    for (let place = 0; place < count; place++) {
      const index = places?.[place] ?? place;
      const day = figures.latest(index);
      if (!dates.has(day)) dates.set(day, formatDay(day));
      const totalExact = figures.total(index);
      const rows = figures.rows(index);
      const department: string = places ? keys.at(index) : inOrder.next().value;
      yield { department, total: Number(totalExact), totalExact, rows, date: dates.get(day) ?? null };
    }
  }

  /** Only each name and exact total, in the order of the names: much less work than `rows`. */
  *totals<Row>(rowOf: (department: string, totalExact: string) => Row): Iterable<Row> {
    const { keys, figures } = this.#departments;
    let index = 0;
    for (const department of keys) yield rowOf(department, figures.total(index++));
  }

  /** By department, then by period, with the undated last. Nothing without the `period` option. */
  *trend(): Iterable<TrendRow> {
    const { period } = this.plan.options;
    if (period === undefined) return;
    const { count, keys, figures } = this.#groups;
    for (let index = 0; index < count; index++) {
      const key = keys.at(index);
      const number = periodOfKey(key);
      const label = number === null ? null : formatPeriod(number, period);
      const totalExact = figures.total(index);
      yield {
        department: nameOfKey(key),
        period: label,
        total: Number(totalExact),
        totalExact,
        rows: figures.rows(index),
      };
    }
  }
}

/** The nearest doubles settle almost every comparison. */
function byTotal({ count, figures }: GroupTable, sign: number): Uint32Array {
  const nearest = new Float64Array(count).map((_, index) => Number(figures.total(index)));
  return new Uint32Array(count)
    .map((_, index) => index)
    .sort((a, b) => sign * ((nearest[a] as number) - (nearest[b] as number) || figures.compareTotals(a, b)));
}

function detectedOf({ input, options, table, decimal, dateOrder }: Plan, { dates }: Tally): Detected {
  const columns = columnLabels(table.names);
  const orderMattered = options.dateOrder !== undefined || dates.verdict(usesSemicolons(input)).footing !== 'unneeded';
  return {
    charset: input.container === 'xlsx' ? 'utf-8' : input.charset,
    delimiter: input.container === 'xlsx' ? null : input.delimiter,
    header: table.hasHeader,
    groupBy: columns[table.groupBy] as string,
    sum: columns[table.sum] as string,
    date: columns[table.date ?? -1] ?? null,
    decimal,
    dateOrder: orderMattered ? dateOrder : dates.findings.written,
    ...(input.container === 'xlsx' && { sheet: input.sheetName }),
    columns,
  };
}
