import { JobError } from '@tallyline/contracts/errors';
import type { Amount } from '../values/amounts.ts';
import type { Day } from '../values/days.ts';
import { counted } from '../wording.ts';
import { sortedIndexes } from './sort-keys.ts';

/** A Map holds 2^24 keys. */
const MAP_CAPACITY = 16_000_000;
const FEW = 10_000;
const MAX_TEXT = 256_000_000;

export class GroupLimitError extends JobError {
  constructor(excess: string) {
    super('LIMIT_EXCEEDED', `${excess}. Set groupBy to a column with fewer values, or a longer period.`);
  }
}

/**
 * Totals by key. They are kept in columns, as a million small objects would take twice the memory.
 * Until `settle` is called, a key may stand more than once, and in any place.
 */
export class Groups {
  keys: string[] = [];
  totals: Amount[] = [];
  rows: number[] = [];
  latest: Day[] = [];
  readonly #limit: number;
  /** Where `add` has put its keys. */
  readonly #indexes = new Map<string, number>();
  #text = 0;
  #settled = 0;

  constructor(limit: number) {
    this.#limit = Math.min(limit, MAP_CAPACITY);
  }

  /** For single rows, whose keys keep coming back. */
  add(key: string, total: Amount, rows: number, day: Day): void {
    const index = this.#indexes.get(key);
    if (index === undefined) {
      this.#indexes.set(key, this.keys.length);
      this.append(key, total, rows, day);
      this.tidy();
    } else this.#addAt(index, total, rows, day);
  }

  /** For sums, whose keys are mostly distinct: sorting finds the few that are not far sooner than a Map would. */
  append(key: string, total: Amount, rows: number, day: Day): void {
    this.#text += key.length;
    this.keys.push(key);
    this.totals.push(total);
    this.rows.push(rows);
    this.latest.push(day);
  }

  /** Settles if repeated keys may have doubled the size, or a limit has clearly been passed. */
  tidy(): void {
    const repeats = this.keys.length - this.#indexes.size > Math.max(FEW, 1.5 * this.#settled);
    if (repeats || this.#indexes.size > this.#limit || this.#text > 1.5 * MAX_TEXT) this.settle();
  }

  /** Sorts the keys, leaves each once, and holds them to the limits. */
  settle(): this {
    if (this.keys.length === this.#settled) return this;
    this.#indexes.clear();
    if (!this.keys.every((key, index, keys) => index === 0 || (keys[index - 1] as string) < key)) this.#sort();
    this.#settled = this.keys.length;

    if (this.#settled > this.#limit) {
      throw new GroupLimitError(`There are more than ${counted(this.#limit, 'group')} (MAX_GROUPS)`);
    }
    if (this.#text > MAX_TEXT) throw new GroupLimitError(`The names take more than ${counted(MAX_TEXT, 'character')}`);
    return this;
  }

  /** Only once settled. */
  has(key: string): boolean {
    let [low, high] = [0, this.keys.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.keys[middle] as string) < key) low = middle + 1;
      else high = middle;
    }
    return this.keys[low] === key;
  }

  #sort(): void {
    const { keys, totals, rows, latest } = this;
    [this.keys, this.totals, this.rows, this.latest, this.#text] = [[], [], [], [], 0];
    let previous: string | undefined;
    for (const index of sortedIndexes(keys)) {
      const key = keys[index] as string;
      if (key === previous) {
        this.#addAt(this.keys.length - 1, totals[index] as Amount, rows[index] as number, latest[index] as Day);
      } else this.append(key, totals[index] as Amount, rows[index] as number, latest[index] as Day);
      previous = key;
    }
  }

  #addAt(index: number, total: Amount, rows: number, day: Day): void {
    this.totals[index] = (this.totals[index] as Amount) + total;
    this.rows[index] = (this.rows[index] as number) + rows;
    this.latest[index] = Math.max(this.latest[index] as Day, day);
  }
}
