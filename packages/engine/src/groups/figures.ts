import {
  ACCUMULATORS,
  type AccumulatorKind,
  FUNCTIONS,
  mergeValues,
  outputOf,
  type Value,
} from '@tallyline/contracts/aggregates';
import { type Decimal, decimalOf, formatDecimal, formatUnits } from '@tallyline/contracts/decimal';
import { scaleOf } from '../query/formulas.ts';
import type { Output, Query } from '../query/query.ts';
import type { Day } from '../values/days.ts';

/** A group's places in `values`. The accumulators follow these two. */
const [ROWS, LATEST, ACCUMULATED] = [0, 1, 2];

/** An accumulator, as far as storing and merging it goes. */
export interface Slot {
  kind: AccumulatorKind;
  scale: number;
}

export const slotsOf = (query: Query): Slot[] =>
  query.accumulators.map((accumulator) => ({ kind: accumulator.kind, scale: scaleOf(query, accumulator) }));

/**
 * Each group's row count, latest day and accumulators. A million BigInts would be slow and large, so an accumulator is
 * kept in two parts, whose merge is its value: a safe integer at the slot's scale, or NaN for none; and a decimal in
 * `overflow`, for the groups that have had a value which the integer cannot hold.
 */
export class Figures {
  readonly slots: readonly Slot[];
  /** How many of `values` each group has. */
  readonly width: number;
  values: Float64Array;
  /** For each slot, by group. */
  readonly overflow: Map<number, Decimal>[];
  readonly #merges: ((a: number, b: number) => number)[];

  constructor(slots: readonly Slot[], values: Float64Array = new Float64Array(), overflow?: Map<number, Decimal>[]) {
    this.slots = slots;
    this.width = ACCUMULATED + slots.length;
    this.values = values;
    this.overflow = overflow ?? slots.map(() => new Map());
    this.#merges = slots.map(({ kind }) => ACCUMULATORS[kind].integers);
  }

  /** Sees to it that there are at least this many groups. New ones are empty. */
  reserve(groups: number): this {
    const { values, width } = this;
    if (width * groups <= values.length) return this;
    const grown = new Float64Array(Math.max(width * groups, 2 * values.length)).fill(Number.NaN, values.length);
    grown.set(values);
    for (let at = values.length; at < grown.length; at += width) grown[at + ROWS] = grown[at + LATEST] = 0;
    this.values = grown;
    return this;
  }

  rows(group: number): number {
    return this.values[this.width * group + ROWS] as number;
  }

  latest(group: number): Day {
    return this.values[this.width * group + LATEST] as number;
  }

  addRows(group: number, rows: number, day: Day): void {
    this.values[this.width * group + ROWS] = this.rows(group) + rows;
    this.values[this.width * group + LATEST] = Math.max(this.latest(group), day);
  }

  addDecimal(group: number, slot: number, value: Decimal): void {
    const overflow = this.overflow[slot] as Map<number, Decimal>;
    overflow.set(group, mergeValues((this.slots[slot] as Slot).kind, overflow.get(group) ?? null, value) as Decimal);
  }

  /** `units` is a safe integer at the slot's scale. */
  addUnits(group: number, slot: number, units: number): void {
    const at = this.width * group + ACCUMULATED + slot;
    const held = this.values[at] as number;
    const merged = Number.isNaN(held) ? units : (this.#merges[slot] as typeof Math.min)(held, units);
    if (Math.abs(merged) <= Number.MAX_SAFE_INTEGER) this.values[at] = merged;
    else this.addDecimal(group, slot, decimalOf(BigInt(units), (this.slots[slot] as Slot).scale));
  }

  addFrom(group: number, other: Figures, otherGroup: number): void {
    this.addRows(group, other.rows(otherGroup), other.latest(otherGroup));
    for (let slot = 0; slot < this.slots.length; slot++) {
      const units = other.#units(otherGroup, slot);
      if (!Number.isNaN(units)) this.addUnits(group, slot, units);
      const overflow = other.#overflowOf(otherGroup, slot);
      if (overflow !== undefined) this.addDecimal(group, slot, overflow);
    }
  }

  /** Moves what it can from `overflow` to the integers, so that a million groups need not each be looked up there. */
  compact(): void {
    for (const [slot, overflow] of this.overflow.entries()) {
      const unit = decimalOf(1n, (this.slots[slot] as Slot).scale);
      for (const [group, value] of [...overflow]) {
        const units = Number(value / unit);
        if (!Number.isSafeInteger(units) || value % unit !== 0n) continue;
        overflow.delete(group);
        this.addUnits(group, slot, units);
      }
    }
  }

  /** The first so many groups as one, at index 0. */
  overall(groups: number): Figures {
    const overall = new Figures(this.slots).reserve(1);
    const { values, width } = this;
    let [rows, latest] = [0, 0];
    for (let at = 0; at < width * groups; at += width) {
      rows += values[at + ROWS] as number;
      latest = Math.max(latest, values[at + LATEST] as number);
    }
    overall.addRows(0, rows, latest);
    for (const [slot, overflow] of this.overflow.entries()) {
      for (let at = ACCUMULATED + slot; at < width * groups; at += width) {
        if (!Number.isNaN(values[at])) overall.addUnits(0, slot, values[at] as number);
      }
      for (const value of overflow.values()) overall.addDecimal(0, slot, value);
    }
    return overall;
  }

  /** Adds a value to what each of the first `groups` holds in a slot. */
  shift(slot: number, groups: number, by: Decimal): void {
    for (let group = 0; group < groups; group++) {
      const value = this.accumulated(group, slot);
      this.values[this.width * group + ACCUMULATED + slot] = Number.NaN;
      if (value !== null) this.overflow[slot]?.set(group, value + by);
    }
  }

  /** As `addFrom`, for a group that is still empty. */
  copyFrom(group: number, other: Figures, otherGroup: number): void {
    const { values, width } = this;
    for (let at = 0; at < width; at++) values[width * group + at] = other.values[width * otherGroup + at] as number;
    for (let slot = 0; slot < width - ACCUMULATED; slot++) {
      const overflow = other.#overflowOf(otherGroup, slot);
      if (overflow !== undefined) this.addDecimal(group, slot, overflow);
    }
  }

  accumulated(group: number, slot: number): Value {
    const { kind, scale } = this.slots[slot] as Slot;
    const units = this.#units(group, slot);
    const fromUnits = Number.isNaN(units) ? null : decimalOf(BigInt(units), scale);
    return mergeValues(kind, fromUnits, this.#overflowOf(group, slot) ?? null);
  }

  measure(group: number, output: Output): Value {
    const values = output.accumulators.map((slot) => this.accumulated(group, slot));
    return outputOf(output.function, values, this.rows(group));
  }

  /** The measure as the shortest plain decimal. Most need no BigInt for that. */
  text(group: number, output: Output): string | null {
    const slot = output.accumulators[0] as number;
    if (FUNCTIONS[output.function].output || this.#overflowOf(group, slot) !== undefined) {
      const value = this.measure(group, output);
      return value === null ? null : formatDecimal(value);
    }
    const units = this.#units(group, slot);
    return Number.isNaN(units) ? null : formatUnits(units, (this.slots[slot] as Slot).scale);
  }

  #units(group: number, slot: number): number {
    return this.values[this.width * group + ACCUMULATED + slot] as number;
  }

  #overflowOf(group: number, slot: number): Decimal | undefined {
    const overflow = this.overflow[slot] as Map<number, Decimal>;
    return overflow.size === 0 ? undefined : overflow.get(group);
  }
}
