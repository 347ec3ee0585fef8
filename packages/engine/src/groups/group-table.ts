import { Figures, type Slot } from './figures.ts';
import { Keys } from './keys.ts';
import { sortedIndexes } from './sort-keys.ts';

const BATCH = 256;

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
    const wanted = new Uint8Array(BATCH);
    for (let first = 0; first < order.length; first += BATCH) {
      const batch = order.subarray(first, first + BATCH);
      // Looking at a batch's figures and keys in a loop of its own lets their cache misses overlap.
      for (let at = 0; at < batch.length; at++) wanted[at] = this.#look(batch[at] as number);
      for (let at = 0; at < batch.length; at++) if (wanted[at] !== 0) sorted.#addLast(this, batch[at] as number);
    }
    return sorted;
  }

  /** The groups at these indexes, in that order. */
  picked(indexes: Uint32Array): GroupTable {
    const picked = GroupTable.withRoom(this.figures.slots, indexes.length, this.keys.bytes);
    for (const index of indexes) {
      picked.keys.pushFrom(this.keys, index);
      picked.figures.addFrom(picked.count - 1, this.figures, index);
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
    const overall = new Figures(this.figures.slots).reserve(1);
    for (let index = 0; index < this.count; index++) overall.addFrom(0, this.figures, index);
    return overall;
  }

  /** Not 0 if the group has rows. */
  #look(index: number): number {
    return Math.sign(this.figures.rows(index)) * ((this.keys.text[this.keys.startOf(index)] ?? 0) | 1);
  }

  #addLast(from: GroupTable, index: number): void {
    if (this.count === 0 || this.keys.compare(this.count - 1, from.keys, index) !== 0)
      this.keys.pushFrom(from.keys, index);
    this.figures.addFrom(this.count - 1, from.figures, index);
  }
}
