import { JobError } from '@tallyline/contracts/errors';
import type { Amount } from '../values/amounts.ts';
import type { Day } from '../values/days.ts';
import { figure } from '../wording.ts';

/** The most that a Map holds. */
const MAP_CAPACITY = 2 ** 24 - 1;
const MAX_TEXT = 256_000_000;
const PERIOD_DIGITS = 8;

/** The key of a group in a job with `period`. Without one, a group's key is its name. */
export const periodKey = (period: number, name: string): string => String(period).padStart(PERIOD_DIGITS, '0') + name;
export const periodOfKey = (key: string): number => Number(key.slice(0, PERIOD_DIGITS));
export const nameOfKey = (key: string): string => key.slice(PERIOD_DIGITS);

export class GroupLimitError extends JobError {
  constructor(excess: string) {
    super('LIMIT_EXCEEDED', `${excess}. Set groupBy to a column with fewer values, or a longer period.`);
  }
}

/** Running totals by key. They are kept in columns, as a million small objects would take twice the memory. */
export class Groups {
  readonly keys: string[] = [];
  readonly totals: Amount[] = [];
  readonly rows: number[] = [];
  readonly latest: Day[] = [];
  readonly #indexes = new Map<string, number>();
  readonly #limit: number;
  #text = 0;

  constructor(limit: number) {
    this.#limit = Math.min(limit, MAP_CAPACITY);
  }

  add(key: string, total: Amount, rows: number, day: Day): void {
    const index = this.#indexes.get(key);
    if (index === undefined) {
      this.#makeRoom(key);
      this.#indexes.set(key, this.keys.push(key) - 1);
      this.totals.push(total);
      this.rows.push(rows);
      this.latest.push(day);
    } else {
      this.totals[index] = (this.totals[index] as Amount) + total;
      this.rows[index] = (this.rows[index] as number) + rows;
      this.latest[index] = Math.max(this.latest[index] as Day, day);
    }
  }

  has(key: string): boolean {
    return this.#indexes.has(key);
  }

  #makeRoom(key: string): void {
    this.#text += key.length;
    if (this.keys.length >= this.#limit) {
      throw new GroupLimitError(`There are more than ${figure(this.#limit)} groups (MAX_GROUPS)`);
    }
    if (this.#text > MAX_TEXT) throw new GroupLimitError(`The names take more than ${figure(MAX_TEXT)} characters`);
  }
}
