// The groups of two keys, set out as rows and columns with exact totals.
import { type FunctionName, mergeValues } from '@tallyline/contracts/aggregates';
import { formatDecimal, parseDecimal } from '@tallyline/contracts/decimal';
import { formatCount } from '../figures/format.ts';
import { groupName } from '../text/wording.ts';

type Value = string | null;

interface Group {
  keys?: string[];
  totalExact: string;
}

/** A row or a column. */
export interface Line {
  label: string;
  /** Its name under its key. Other, which holds the lines that there is no room for, has none. */
  name?: string;
  total: Value;
}

export interface Cross {
  rows: Line[];
  columns: Line[];
  /** By row, then column. Null where no row of the file has both names. */
  cells: Value[][];
}

/** Null for several means, which cannot be merged without their counts. */
function merge(fn: FunctionName, values: readonly string[]): Value {
  if (fn === 'mean') return values.length === 1 ? (values[0] as string) : null;
  const merged = values.map(parseDecimal).reduce<bigint | null>((all, value) => mergeValues(fn, all, value), null);
  return merged === null ? null : formatDecimal(merged);
}

function collect<Key>(groups: readonly Group[], keyOf: (group: Group) => Key): Map<Key, string[]> {
  const values = new Map<Key, string[]>();
  for (const group of groups) {
    const key = keyOf(group);
    if (!values.get(key)?.push(group.totalExact)) values.set(key, [group.totalExact]);
  }
  return values;
}

/** At most `room` totals under one key, highest first. A large loss keeps its place as a large gain does. */
export function linesOf(groups: readonly Group[], key: number, fn: FunctionName, room: number): Line[] {
  const values = collect(groups, ({ keys }) => keys?.[key] ?? '');
  const totalOf = (some: string[]): Value => (fn === 'mean' ? null : merge(fn, some));
  const all = [...values].map(([name, own]) => ({ name, label: groupName(name), total: totalOf(own) }));
  all.sort((a, b) => Math.abs(Number(b.total)) - Math.abs(Number(a.total)));
  const rest = all.length > room ? all.splice(room - 1) : [];
  all.sort((a, b) => Number(b.total) - Number(a.total));
  if (rest.length === 0) return all;
  const total = totalOf(rest.flatMap(({ name }) => values.get(name) ?? []));
  return [...all, { label: `Other (${formatCount(rest.length)})`, total }];
}

export function crossOf(groups: readonly Group[], fn: FunctionName, room: [rows: number, columns: number]): Cross {
  const [rows, columns] = room.map((most, key) => linesOf(groups, key, fn, most)) as [Line[], Line[]];
  const placeIn = (lines: Line[], key: number): ((group: Group) => number) => {
    const places = new Map(lines.map(({ name }, place) => [name, place]));
    return ({ keys }) => places.get(keys?.[key] ?? '') ?? lines.length - 1;
  };
  const [rowOf, columnOf] = [placeIn(rows, 0), placeIn(columns, 1)];
  const values = collect(groups, (group) => rowOf(group) * columns.length + columnOf(group));
  const cells = rows.map((_, row) =>
    columns.map((_, column) => merge(fn, values.get(row * columns.length + column) ?? [])),
  );
  return { rows, columns, cells };
}
