import type { Counts, DepartmentRow, Detected, RejectedRow, TrendRow, Warning } from '@tallyline/contracts';
import { columnLabels } from '../plan/column-labels.ts';
import { type Plan, usesSemicolons } from '../plan/plan.ts';
import { Groups } from '../scan/groups.ts';
import { nameOfKey, periodOfKey } from '../scan/period-keys.ts';
import { sortedIndexes } from '../scan/sort-keys.ts';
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

  constructor(plan: Plan, tally: Tally, groups: Groups, rejects: readonly RejectedRow[]) {
    this.plan = plan;
    this.rejects = rejects;
    this.#groups = groups.settle();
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
    for (const index of order === 'department' ? keys.keys() : byTotal(totals, order === 'total' ? 1 : -1)) {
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
    for (const index of sortedIndexes(names)) {
      const number = periodOfKey(this.#groups.keys[index] as string);
      const label = number === null ? null : formatPeriod(number, period);
      yield { department: names[index] as string, period: label, ...figuresOf(this.#groups, index) };
    }
  }
}

/** Doubles settle nearly every comparison, and lie side by side in memory. */
function byTotal(totals: readonly Amount[], sign: number): number[] {
  const rough = Float64Array.from(totals, Number);
  const exactly = (a: Amount, b: Amount): number => (a === b ? 0 : a < b ? -1 : 1);
  return [...totals.keys()].sort(
    (a, b) => sign * ((rough[a] as number) - (rough[b] as number) || exactly(totals[a] as Amount, totals[b] as Amount)),
  );
}

function figuresOf(groups: Groups, index: number): Pick<DepartmentRow, 'total' | 'totalExact' | 'rows'> {
  const totalExact = formatAmount(groups.totals[index] as Amount);
  return { total: Number(totalExact), totalExact, rows: groups.rows[index] as number };
}

function withoutPeriods({ keys, totals, rows, latest }: Groups): Groups {
  const departments = new Groups(keys.length);
  for (const [index, key] of keys.entries()) {
    departments.append(nameOfKey(key), totals[index] as Amount, rows[index] as number, latest[index] as number);
  }
  return departments.settle();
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
