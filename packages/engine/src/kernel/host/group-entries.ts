import { decimalOf } from '@tallyline/contracts/decimal';
import { Figures, type Slot } from '../../groups/figures.ts';
import { keyOf, periodPart } from '../../groups/group-keys.ts';
import { GroupTable } from '../../groups/group-table.ts';
import { Keys } from '../../groups/keys.ts';
import type { Plan } from '../../plan/plan.ts';
import { BUCKET_VALUE, DAY, HITS, NAME_INDEX, SLOT_BYTES, SLOT_FILLED, SLOTS } from '../wasm/layout.ts';
import type { Instance } from './instance.ts';

/** Where a group's key has its period, after the entries of four names. */
const KEY_PERIOD = 16;

/** Keeps track of the kernel's groups and their names, and turns them into a table. */
export class GroupEntries {
  readonly #instance: Instance;
  readonly #hasPeriods: boolean;
  /** With one key and no period, a name's entry is its group too. */
  readonly #namesAreGroups: boolean;
  /** For each key, its names as parts of a group's key. */
  readonly #names: Keys[];
  readonly #groups: number[] = [];
  readonly #buckets: number[] = [];

  constructor(instance: Instance, { table, options }: Plan) {
    this.#instance = instance;
    this.#hasPeriods = options.period !== undefined;
    this.#namesAreGroups = table.keys.length === 1 && !this.#hasPeriods;
    this.#names = table.keys.map(() => Keys.withRoom(0, 0));
  }

  get count(): number {
    return this.#groups.length;
  }

  addName(key: number, entry: number, name: string): void {
    const names = this.#names[key] as Keys;
    this.#instance.set(entry + NAME_INDEX, names.count);
    names.push(keyOf([name]));
    if (this.#namesAreGroups) this.#groups.push(entry);
  }

  addGroup(entry: number): void {
    this.#instance.set(entry + NAME_INDEX, this.count);
    this.#groups.push(entry);
  }

  addBucket(entry: number): void {
    this.#buckets.push(entry);
  }

  /** Unsorted, with room for `more` groups. Several may have one key, and some no rows. */
  drain(slots: readonly Slot[], more: number): GroupTable {
    const instance = this.#instance;
    const { bytes } = instance.views;
    const figures = new Figures(slots).reserve(this.count + more);
    for (let group = 0; group < this.count; group++) {
      const entry = this.#groups[group] as number;
      figures.addRows(group, instance.get(entry + HITS), instance.get(entry + DAY));
      for (let slot = 0, at = entry + SLOTS; slot < slots.length; slot++, at += SLOT_BYTES) {
        if (instance.get(at + SLOT_FILLED) === 0) continue;
        const units = instance.get(at + 4) * 2 ** 32 + (instance.get(at) >>> 0);
        if (Math.abs(units) <= Number.MAX_SAFE_INTEGER) figures.addUnits(group, slot, units);
        else figures.addDecimal(group, slot, decimalOf(bytes.readBigInt64LE(at), (slots[slot] as Slot).scale));
      }
    }
    for (const bucket of this.#buckets) {
      const at = bucket + BUCKET_VALUE;
      const units =
        (bytes.readBigInt64LE(at + 16) << 128n) | (bytes.readBigUInt64LE(at + 8) << 64n) | bytes.readBigUInt64LE(at);
      const group = instance.get(instance.get(bucket) + NAME_INDEX);
      figures.addDecimal(group, instance.get(bucket + 4), decimalOf(units, instance.get(bucket + 8)));
    }
    return new GroupTable(this.#namesAreGroups ? (this.#names[0] as Keys) : this.#joinedKeys(), figures);
  }

  #joinedKeys(): Keys {
    const instance = this.#instance;
    const keys = Keys.withRoom(this.count, 0);
    for (const entry of this.#groups) {
      const parts = this.#names.map((names, key) => names.at(instance.get(instance.get(entry + 4 * key) + NAME_INDEX)));
      if (this.#hasPeriods) parts.push(periodPart(instance.get(entry + KEY_PERIOD)));
      keys.push(parts.join('\0'));
    }
    return keys;
  }
}
