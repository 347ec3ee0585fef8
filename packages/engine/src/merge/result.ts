import type { Counts, DepartmentRow, Detected, RejectedRow, TrendRow, Warning } from '@tallyline/contracts';
import { columnLabels } from '../plan/column-labels.ts';
import { type Plan, usesSemicolons } from '../plan/plan.ts';
import { Groups, nameOfKey, periodOfKey } from '../scan/groups.ts';
import type { Tally } from '../scan/tally.ts';
import { type Amount, formatAmount } from '../values/amounts.ts';
import { formatDay, formatPeriod, NO_DAY } from '../values/days.ts';
import { warningsOf } from './warnings.ts';

export type RowOrder = 'department' | 'total' | '-total';

export class Result {
  readonly plan: Plan;
  readonly counts: Counts;
  readonly detected: Detected;
  readonly warnings: Warning[];
  /** The first 100,000 skipped rows. */
  readonly rejects: readonly RejectedRow[];
  readonly #groups: Groups;
  readonly #departments: Groups;
  #byName: number[] | undefined;

  constructor(plan: Plan, tally: Tally, groups: Groups, rejects: readonly RejectedRow[]) {
    this.plan = plan;
    this.rejects = rejects;
    this.#groups = groups;
    this.#departments = plan.options.period === undefined ? groups : withoutPeriods(groups);
    this.counts = {
      totalDepartments: this.#departments.keys.length,
      totalExact: formatAmount(groups.totals.reduce((sum, total) => sum + total, 0n)),
      rowsCounted: tally.rows.counted,
      rowsSkipped: tally.rows.skipped,
      rowsIgnored: tally.rows.ignored + plan.table.rowsAbove,
      rowsFiltered: tally.rows.filtered,
    };
    this.detected = detectedOf(plan, tally);
    this.warnings = warningsOf(plan, tally, this.#departments);
  }

  /** Names are ordered by their UTF-16 code units, which no locale changes. Equal totals keep that order. */
  *rows(order: RowOrder = 'department'): Iterable<DepartmentRow> {
    const { keys, totals, latest } = this.#departments;
    this.#byName ??= indexesOf(keys).sort((a, b) => compare(keys[a] as string, keys[b] as string));
    const sign = order === 'total' ? 1 : -1;
    const byTotal = (a: number, b: number): number => sign * compare(totals[a] as Amount, totals[b] as Amount);
    for (const index of order === 'department' ? this.#byName : this.#byName.toSorted(byTotal)) {
      const day = latest[index] as number;
      const { total, totalExact, rows } = figuresOf(this.#departments, index);
      yield {
        department: keys[index] as string,
        total,
        totalExact,
        rows,
        date: day === NO_DAY ? null : formatDay(day),
      };
    }
  }

  /** By department, then by period, with the undated last. Nothing without the `period` option. */
  *trend(): Iterable<TrendRow> {
    const { period } = this.plan.options;
    if (period === undefined) return;
    const names = this.#groups.keys.map(nameOfKey);
    const periods = this.#groups.keys.map((key) => periodOfKey(key) || Number.MAX_SAFE_INTEGER);
    const order = indexesOf(names).sort(
      (a, b) => compare(names[a] as string, names[b] as string) || (periods[a] as number) - (periods[b] as number),
    );
    for (const index of order) {
      const number = periods[index] as number;
      const label = number === Number.MAX_SAFE_INTEGER ? null : formatPeriod(number, period);
      yield { department: names[index] as string, period: label, ...figuresOf(this.#groups, index) };
    }
  }
}

const indexesOf = (values: readonly unknown[]): number[] => values.map((_, index) => index);

const compare = <T extends string | bigint>(a: T, b: T): number => (a < b ? -1 : a > b ? 1 : 0);

function figuresOf(groups: Groups, index: number): Pick<DepartmentRow, 'total' | 'totalExact' | 'rows'> {
  const totalExact = formatAmount(groups.totals[index] as Amount);
  return { total: Number(totalExact), totalExact, rows: groups.rows[index] as number };
}

function withoutPeriods({ keys, totals, rows, latest }: Groups): Groups {
  const departments = new Groups(keys.length);
  for (const [index, key] of keys.entries()) {
    departments.add(nameOfKey(key), totals[index] as Amount, rows[index] as number, latest[index] as number);
  }
  return departments;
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
