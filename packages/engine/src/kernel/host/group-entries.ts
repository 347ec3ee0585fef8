import { decimalOf } from '@tallyline/contracts/decimal';
import { Figures, type Slot } from '../../groups/figures.ts';
import { keyOf, periodPart } from '../../groups/group-keys.ts';
import { GroupTable } from '../../groups/group-table.ts';
import { Keys } from '../../groups/keys.ts';
import type { Plan, TextInput } from '../../plan/plan.ts';
import { BUCKET_VALUE, DAY, HITS, NAME_INDEX, SLOT_BYTES, SLOT_HIGH, SLOT_UNITS, SLOTS } from '../wasm/layout.ts';
import type { Instance } from './instance.ts';
import { PlainNames } from './plain-names.ts';

/** Where a group's key has its period, after the entries of four names. */
const KEY_PERIOD = 16;

const wordAt = (words: Int32Array, address: number): number => words[address >>> 2] as number;
/** A signed integer of 64 bits, rounded if it is not safe. */
const integerAt = (words: Int32Array, address: number): number =>
  wordAt(words, address + 4) * 2 ** 32 + (wordAt(words, address) >>> 0);

/** Keeps track of the kernel's groups and their names, and turns them into a table. */
export class GroupEntries {
  readonly #instance: Instance;
  readonly #plainNames: PlainNames;
  readonly #hasPeriods: boolean;
  /** With one key and no period, a name's entry is its group too. */
  readonly #namesAreGroups: boolean;
  /** For each key, its names as parts of a group's key. */
  readonly #names: Keys[];
  readonly #groups: number[] = [];
  readonly #buckets: number[] = [];

  constructor(instance: Instance, { table, options }: Plan, { quote }: TextInput) {
    this.#plainNames = new PlainNames(quote, options.normalize);
    this.#instance = instance;
    this.#hasPeriods = options.period !== undefined;
    this.#namesAreGroups = table.keys.length === 1 && !this.#hasPeriods;
    this.#names = table.keys.map(() => Keys.withRoom(0, 0));
  }

  get count(): number {
    return this.#groups.length;
  }

  addName(key: number, entry: number, name: string): void {
    this.#names[key]?.push(keyOf([name]));
    this.#linkLastName(key, entry);
  }

  /** Does what `addName` would for the cell's name, if that is a plain one. Says whether it was. */
  addPlainName(key: number, entry: number, start: number, end: number): boolean {
    const { bytes } = this.#instance.views;
    const isPlain = this.#plainNames.push(this.#names[key] as Keys, bytes, start, end);
    if (isPlain) this.#linkLastName(key, entry);
    return isPlain;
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
    const { bytes, words } = instance.views;
    const figures = new Figures(slots).reserve(this.count + more);
    for (let group = 0; group < this.count; group++) this.#readGroup(figures, group, bytes, words);
    for (const bucket of this.#buckets) {
      const at = bucket + BUCKET_VALUE;
      const units =
        (bytes.readBigInt64LE(at + 16) << 128n) | (bytes.readBigUInt64LE(at + 8) << 64n) | bytes.readBigUInt64LE(at);
      const group = instance.get(instance.get(bucket) + NAME_INDEX);
      figures.addDecimal(group, instance.get(bucket + 4), decimalOf(units, instance.get(bucket + 8)));
    }
    return new GroupTable(this.#namesAreGroups ? (this.#names[0] as Keys) : this.#joinedKeys(), figures);
  }

  #linkLastName(key: number, entry: number): void {
    this.#instance.set(entry + NAME_INDEX, (this.#names[key] as Keys).count - 1);
    if (this.#namesAreGroups) this.#groups.push(entry);
  }

  #readGroup(figures: Figures, group: number, bytes: Buffer, words: Int32Array): void {
    const entry = this.#groups[group] as number;
    figures.addRows(group, wordAt(words, entry + HITS), wordAt(words, entry + DAY));
    for (let slot = 0, at = entry + SLOTS; slot < figures.slots.length; slot++, at += SLOT_BYTES) {
      if (wordAt(words, at + SLOT_HIGH) === 0) continue;
      const high = ((integerAt(words, at + SLOT_HIGH) - 1) / 2) * 1e8;
      const low = integerAt(words, at + SLOT_UNITS);
      if (Math.abs(high) + Math.abs(low) <= Number.MAX_SAFE_INTEGER) figures.addUnits(group, slot, high + low);
      else {
        const units = (bytes.readBigInt64LE(at + SLOT_HIGH) >> 1n) * 10n ** 8n + bytes.readBigInt64LE(at + SLOT_UNITS);
        figures.addDecimal(group, slot, decimalOf(units, (figures.slots[slot] as Slot).scale));
      }
    }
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
