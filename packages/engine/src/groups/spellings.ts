import type { Decimal } from '@tallyline/contracts/decimal';
import { foldName } from '../values/names.ts';
import { keyOf, partsOf } from './group-keys.ts';
import { GroupTable } from './group-table.ts';
import { Keys } from './keys.ts';

interface Spelling {
  name: string;
  /** The group whose first row is the earliest with a name of this kind. */
  group: number;
}

/**
 * For `normalize=fold`. Scans keep each spelling as a group of its own; this gives all names that fold alike the
 * spelling that came first in the file, and joins their groups. `firstRow` is the slot that holds a group's position.
 */
export function joinSpellings(table: GroupTable, keyCount: number, firstRow: number): GroupTable {
  const positionOf = (group: number): Decimal => table.figures.accumulated(group, firstRow) as Decimal;
  const firsts = Array.from({ length: keyCount }, () => new Map<string, Spelling>());
  let differ = false;
  let group = 0;
  for (const key of table.keys) {
    const parts = partsOf(key);
    for (const [part, spellings] of firsts.entries()) {
      const name = parts[part] as string;
      const folded = foldName(name);
      const first = spellings.get(folded);
      differ ||= first !== undefined && first.name !== name;
      if (!first || positionOf(group) < positionOf(first.group)) spellings.set(folded, { name, group });
    }
    group++;
  }
  if (!differ) return table;

  const keys = Keys.withRoom(table.count, table.keys.bytes);
  for (const key of table.keys) {
    keys.push(keyOf(partsOf(key).map((name, part) => firsts[part]?.get(foldName(name))?.name ?? name)));
  }
  return new GroupTable(keys, table.figures).sorted();
}
