import { type Amount, amountOf, formatAmount } from '../values/amounts.ts';
import type { Day } from '../values/days.ts';

const [WHOLE, FRACTION, ROWS, LATEST] = [0, 1, 2, 3];
export const FIGURES = 4;

export const FRACTION_DIGITS = 8;
const ONE = 10 ** FRACTION_DIGITS;
/** Two integers up to this add up exactly in a double. */
export const MAX_UNITS = 2 ** 52;

/**
 * Each group's total, row count and latest day. A total is the sum of three exact parts: an integer, an integer count
 * of hundred-millionths, and a BigInt for the groups whose totals those two cannot hold.
 */
export class Figures {
  values: Float64Array;
  readonly excess: Map<number, Amount>;

  constructor(values: Float64Array, excess = new Map<number, Amount>()) {
    this.values = values;
    this.excess = excess;
  }

  static withRoom(groups: number): Figures {
    return new Figures(new Float64Array(FIGURES * groups));
  }

  makeRoom(groups: number): void {
    const { values } = this;
    if (FIGURES * groups <= values.length) return;
    this.values = new Float64Array(2 * FIGURES * groups);
    this.values.set(values);
  }

  rows(index: number): number {
    return this.#get(index, ROWS);
  }

  latest(index: number): Day {
    return this.#get(index, LATEST);
  }

  addRows(index: number, rows: number, day: Day): void {
    this.values[FIGURES * index + ROWS] = this.rows(index) + rows;
    this.values[FIGURES * index + LATEST] = Math.max(this.latest(index), day);
  }

  addAmount(index: number, amount: Amount): void {
    this.excess.set(index, (this.excess.get(index) ?? 0n) + amount);
  }

  /** Both must be integers within `MAX_UNITS` of zero. */
  addUnits(index: number, whole: number, fraction: number): void {
    this.#addPart(index, WHOLE, whole);
    this.#addPart(index, FRACTION, fraction);
  }

  addFrom(index: number, other: Figures, otherIndex: number): void {
    this.addRows(index, other.rows(otherIndex), other.latest(otherIndex));
    this.addUnits(index, other.#get(otherIndex, WHOLE), other.#get(otherIndex, FRACTION));
    const excess = other.excess.size === 0 ? undefined : other.excess.get(otherIndex);
    if (excess !== undefined) this.addAmount(index, excess);
  }

  /** The shortest plain decimal. */
  total(index: number): string {
    if (this.excess.size > 0 && this.excess.has(index)) return formatAmount(this.#amount(index));
    if (this.#get(index, FRACTION) === 0) return String(this.#get(index, WHOLE));
    let fraction = this.#get(index, FRACTION) % ONE;
    let whole = this.#get(index, WHOLE) + (this.#get(index, FRACTION) - fraction) / ONE;
    if (fraction === 0) return String(whole);
    const sign = Math.sign(whole || fraction);
    if (Math.sign(fraction) !== sign) [whole, fraction] = [whole - sign, fraction + sign * ONE];
    const decimals = String(ONE + Math.abs(fraction))
      .slice(1)
      .replace(/0+$/, '');
    return `${sign < 0 ? '-' : ''}${Math.abs(whole)}.${decimals}`;
  }

  compareTotals(a: number, b: number): number {
    const alike = this.#get(a, WHOLE) === this.#get(b, WHOLE) && this.#get(a, FRACTION) === this.#get(b, FRACTION);
    if (alike && !this.excess.has(a) && !this.excess.has(b)) return 0;
    return Math.sign(Number(this.#amount(a) - this.#amount(b)));
  }

  #get(index: number, figure: number): number {
    return this.values[FIGURES * index + figure] as number;
  }

  #addPart(index: number, part: number, units: number): void {
    const sum = this.#get(index, part) + units;
    const fits = Math.abs(sum) <= MAX_UNITS;
    this.values[FIGURES * index + part] = fits ? sum : 0;
    if (!fits) this.addAmount(index, amountOf(BigInt(sum), part === WHOLE ? 0 : FRACTION_DIGITS));
  }

  #amount(index: number): Amount {
    const fraction = amountOf(BigInt(this.#get(index, FRACTION)), FRACTION_DIGITS);
    return amountOf(BigInt(this.#get(index, WHOLE)), 0) + fraction + (this.excess.get(index) ?? 0n);
  }
}
