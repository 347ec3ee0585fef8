import type { Value } from '@tallyline/contracts/aggregates';
import { decimalOf } from '@tallyline/contracts/decimal';
import { JobError } from '@tallyline/contracts/errors';
import type { Day } from '../values/days.ts';
import { counted } from '../wording.ts';
import type { Slot } from './figures.ts';
import { GroupTable } from './group-table.ts';

/** A Map holds 2^24 entries, and `Figures` may need one for every group. */
const MAX_GROUPS = 16_000_000;
const MAX_KEY_BYTES = 256_000_000;
/** Single rows are added up by key until there are this many keys, or this many bytes of them. */
const MAX_OPEN_GROUPS = 100_000;
const MAX_OPEN_BYTES = 16_000_000;
const ONE = decimalOf(1n, 0);

export class GroupLimitError extends JobError {
  constructor(excess: string) {
    super('LIMIT_EXCEEDED', `${excess}. Set groupBy to a column with fewer values, or a longer period.`);
  }
}

/** Gathers rows and whole tables into one table, within the limits. */
export class Groups {
  readonly slots: readonly Slot[];
  readonly #limit: number;
  /** Sorted tables, each less than half the size of the one before, so that a group is copied only a few times. */
  readonly #tables: GroupTable[] = [];
  readonly #openIndexes = new Map<string, number>();
  #open: GroupTable;

  constructor(slots: readonly Slot[], limit: number) {
    this.slots = slots;
    this.#open = GroupTable.withRoom(slots);
    this.#limit = Math.min(limit, MAX_GROUPS);
  }

  /** The groups of single rows, which `addUnsorted` needs room for. */
  get openCount(): number {
    return this.#open.count;
  }

  /** `values` has what the row gives each slot. */
  addRow(key: string, day: Day, values: readonly Value[]): void {
    let index = this.#openIndexes.get(key);
    if (index === undefined) {
      const { count, keys } = this.#open;
      if (count > Math.min(this.#limit, MAX_OPEN_GROUPS) || keys.bytes > MAX_OPEN_BYTES) this.#close();
      index = this.#open.push(key);
      this.#openIndexes.set(key, index);
    }
    this.#open.figures.addRows(index, 1, day);
    for (const [slot, value] of values.entries()) {
      if (value !== null) this.#open.figures.addDecimal(index, slot, this.slots[slot]?.kind === 'count' ? ONE : value);
    }
  }

  /** The table is used up: the single rows so far join it, so that both are sorted at once. */
  addUnsorted(table: GroupTable): void {
    for (let index = 0; index < this.#open.count; index++) table.pushFrom(this.#open, index);
    this.#open = table;
    this.#close();
  }

  addSorted(table: GroupTable): void {
    let merged = this.#checked(table);
    while ((this.#tables.at(-1)?.count ?? Number.POSITIVE_INFINITY) <= 2 * merged.count) {
      merged = this.#checked(merged.mergedWith(this.#tables.pop() as GroupTable));
    }
    if (merged.count > 0) this.#tables.push(merged);
  }

  /** All that was added, sorted. */
  table(): GroupTable {
    this.#close();
    let all = this.#tables.pop() ?? GroupTable.withRoom(this.slots);
    while (this.#tables.length > 0) all = this.#checked(all.mergedWith(this.#tables.pop() as GroupTable));
    return all;
  }

  #close(): void {
    this.#open.figures.compact();
    this.addSorted(this.#open.sorted());
    this.#open = GroupTable.withRoom(this.slots);
    this.#openIndexes.clear();
  }

  #checked(table: GroupTable): GroupTable {
    if (table.count > this.#limit) {
      throw new GroupLimitError(`There are more than ${counted(this.#limit, 'group')} (MAX_GROUPS)`);
    }
    if (table.keys.bytes > MAX_KEY_BYTES) {
      throw new GroupLimitError(`The names take more than ${counted(MAX_KEY_BYTES, 'byte')}`);
    }
    return table;
  }
}
