import type { ReadOptions } from '@tallyline/contracts';
import { keyOf } from '../groups/group-keys.ts';
import { GroupTable } from '../groups/group-table.ts';
import { Keys } from '../groups/keys.ts';
import type { Plan } from '../plan/plan.ts';
import { headerKey } from '../values/names.ts';

/*
 * `#file` and `#sheet` stand for no column: each is the same in every row of a part. So a plan never sees them. They are
 * taken out of its options, and put into the keys of its groups after the scan.
 */

export type FileKey = '#file' | '#sheet';
export type FileNames = Record<FileKey, string>;

export const isFileKey = (text: string | undefined): text is FileKey => text === '#file' || text === '#sheet';

/** The options with only the keys that are columns, of which there may be none. */
export function withColumnKeys(options: ReadOptions): ReadOptions {
  const { groupBy, keys, ...others } = options;
  if (keys) return { ...options, keys: keys.filter((key) => !isFileKey(key)) };
  return isFileKey(groupBy) ? { ...others, keys: [] } : options;
}

/** The keys of the job that the plan lacks, each with its place among them all. */
export function fileKeysOf({ keys, groupBy }: ReadOptions, { table }: Pick<Plan, 'table'>): [number, FileKey][] {
  const asked = keys ?? [groupBy];
  if (asked.length === table.keys.length) return [];
  return asked.flatMap((key, place): [number, FileKey][] => (isFileKey(key) ? [[place, key]] : []));
}

/** A name that is the same in every key leaves the keys in their order. */
export function withFileKeys(groups: GroupTable, plan: Plan, options: ReadOptions, names: FileNames): GroupTable {
  const fileKeys = fileKeysOf(options, plan);
  if (fileKeys.length === 0) return groups;
  const keys = Keys.withRoom(groups.count, groups.keys.bytes);
  for (const key of groups.keys) {
    // With no column among the keys, a key is its period or else empty.
    const parts = plan.table.keys.length === 0 && key === '' ? [] : key.split('\0');
    for (const [place, fileKey] of fileKeys) parts.splice(place, 0, keyOf([names[fileKey]]));
    keys.push(parts.join('\0'));
  }
  return new GroupTable(keys, groups.figures);
}

type Conditions = NonNullable<ReadOptions['filters']>;

/**
 * In a job of several parts, `filters` and `exclude` may name `#file` and `#sheet` too. Gives the options with those
 * conditions decided, or undefined if they leave the whole part out.
 */
export function selectPart(options: ReadOptions, names: FileNames): ReadOptions | undefined {
  function decide(conditions: Conditions = {}): { holds: boolean | undefined; rest: Conditions | undefined } {
    const entries = Object.entries(conditions);
    const own = entries.filter(([column]) => isFileKey(column));
    const rest = entries.filter((entry) => !own.includes(entry));
    const matches = ([column, values]: (typeof own)[number]): boolean =>
      [values].flat().some((value) => headerKey(value) === headerKey(names[column as FileKey]));
    return {
      holds: own.length === 0 ? undefined : own.every(matches),
      rest: rest.length === 0 ? undefined : Object.fromEntries(rest),
    };
  }
  const [filters, exclude] = [decide(options.filters), decide(options.exclude)];
  if (filters.holds === false || (exclude.holds && !exclude.rest)) return undefined;
  return { ...options, filters: filters.rest, exclude: exclude.holds === false ? undefined : exclude.rest };
}
