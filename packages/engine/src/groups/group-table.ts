import { Figures, type Slot } from './figures.ts';
import { Keys } from './keys.ts';
import { sortedIndexes } from './sort-keys.ts';

const BATCH = 64;
/** Nothing reads it. It keeps the loads that warm the cache from being optimised away. */
const TOUCHED = new Float64Array(1);

/** Groups in typed arrays. As strings and BigInts, a million would take most of a scan's memory and time. */
export class GroupTable {
  readonly keys: Keys;
  readonly figures: Figures;

  constructor(keys: Keys, figures: Figures) {
    this.keys = keys;
    this.figures = figures;
  }

  /** It grows past this if it must. */
  static withRoom(slots: readonly Slot[], groups = 0, keyBytes = 0): GroupTable {
    return new GroupTable(Keys.withRoom(groups, keyBytes), new Figures(slots).reserve(groups));
  }

  get count(): number {
    return this.keys.count;
  }

  /** Adds a group with no rows, and returns its index. */
  push(key: string): number {
    this.keys.push(key);
    this.figures.reserve(this.count);
    return this.count - 1;
  }

  pushFrom(other: GroupTable, index: number): void {
    const last = this.push(other.keys.at(index));
    this.figures.addFrom(last, other.figures, index);
  }

  /** In the order of the keys, each key once, and without groups that have no rows. */
  sorted(): GroupTable {
    const sorted = GroupTable.withRoom(this.figures.slots, this.count, this.keys.bytes);
    const order = sortedIndexes(this.keys);
    for (let first = 0; first < order.length; first += BATCH) {
      const end = Math.min(first + BATCH, order.length);
      this.#warm(order, first, end);
      for (let at = first; at < end; at++) {
        if (this.figures.rows(order[at] as number) > 0) sorted.#addLast(this, order[at] as number);
      }
    }
    return sorted;
  }

  /** The groups at these indexes, in that order. */
  picked(indexes: Uint32Array): GroupTable {
    const picked = GroupTable.withRoom(this.figures.slots, indexes.length, this.keys.bytes);
    for (let at = 0; at < indexes.length; at++) {
      if (at % BATCH === 0) this.#warm(indexes, at, Math.min(at + BATCH, indexes.length));
      picked.#append(this, indexes[at] as number);
    }
    return picked;
  }

  /** Both tables must be sorted. */
  mergedWith(other: GroupTable): GroupTable {
    const merged = GroupTable.withRoom(
      this.figures.slots,
      this.count + other.count,
      this.keys.bytes + other.keys.bytes,
    );
    for (let mine = 0, theirs = 0; mine < this.count || theirs < other.count; ) {
      const mineIsNext =
        theirs === other.count || (mine < this.count && this.keys.compare(mine, other.keys, theirs) < 0);
      if (mineIsNext) merged.#addLast(this, mine++);
      else merged.#addLast(other, theirs++);
    }
    return merged;
  }

  /** The groups that there are once each key has lost its last `bytes`. */
  shortened(bytes: number): GroupTable {
    const keys = Keys.withRoom(this.count, this.keys.bytes);
    for (let index = 0; index < this.count; index++) keys.pushFrom(this.keys, index, bytes);
    return new GroupTable(keys, this.figures).sorted();
  }

  /** All groups as one, at index 0. */
  overall(): Figures {
    return this.figures.overall(this.count);
  }

  /** Brings some groups into the cache. In short loops with no branch that waits for them, their misses overlap. */
  #warm(indexes: Uint32Array, first: number, end: number): void {
    const { bounds, text } = this.keys;
    const { values, width } = this.figures;
    let touched = 0;
    for (let at = first; at < end; at++) {
      const index = indexes[at] as number;
      touched += (bounds[index] as number) + (values[width * index] as number);
    }
    for (let at = first; at < end; at++) touched += text[bounds[indexes[at] as number] as number] ?? 0;
    TOUCHED[0] = touched;
  }

  #addLast(from: GroupTable, index: number): void {
    if (this.keys.endsWith(from.keys, index)) this.figures.addFrom(this.count - 1, from.figures, index);
    else this.#append(from, index);
  }

  /** There must be room for its figures. */
  #append(from: GroupTable, index: number): void {
    this.figures.copyFrom(this.count, from.figures, index);
    this.keys.pushFrom(from.keys, index);
  }
}
