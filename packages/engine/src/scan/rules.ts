import { periodKey } from '../groups/period-keys.ts';
import type { Plan, Table } from '../plan/plan.ts';
import { type Day, dayFromIso, NO_DAY, periodOf } from '../values/days.ts';
import { headerKey, normalizeName } from '../values/names.ts';
import { readNumber } from '../values/numbers.ts';

/** A plan's answers about single cells. The reader asks for every row, the kernel once for each distinct cell. */
export class Rules {
  /** `from` or `to` is set. */
  readonly hasDayRange: boolean;
  /** The summed column is named like a number, so a repeated header could pass for data. */
  readonly headerIsNumeric: boolean;
  readonly #plan: Plan;
  readonly #firstDay: Day;
  readonly #lastDay: Day;
  readonly #filterValues: Set<string>[];
  readonly #headerKeys: string[];

  constructor(plan: Plan) {
    const { from, to } = plan.options;
    this.hasDayRange = from !== undefined || to !== undefined;
    this.headerIsNumeric = readNumber(plan.table.names[plan.table.sum] ?? '') !== undefined;
    this.#plan = plan;
    this.#firstDay = from === undefined ? NO_DAY + 1 : dayFromIso(from);
    this.#lastDay = to === undefined ? Number.POSITIVE_INFINITY : dayFromIso(to);
    this.#filterValues = plan.table.filters.map(({ values }) => new Set(values));
    this.#headerKeys = plan.table.names.map(headerKey);
  }

  get table(): Table {
    return this.#plan.table;
  }

  nameOf(cell: string): string {
    return normalizeName(cell, this.#plan.options.normalize);
  }

  periodOf(day: Day): number {
    return periodOf(day, this.#plan.options.period);
  }

  keyOf(name: string, period: number): string {
    return this.#plan.options.period === undefined ? name : periodKey(name, period);
  }

  admitsDay(day: Day): boolean {
    return !this.hasDayRange || (day >= this.#firstDay && day <= this.#lastDay);
  }

  passesFilter(filter: number, cell: string): boolean {
    return this.#filterValues[filter]?.has(this.nameOf(cell)) === true;
  }

  isHeaderOf(column: number, cell: string): boolean {
    return headerKey(cell) === this.#headerKeys[column];
  }
}
