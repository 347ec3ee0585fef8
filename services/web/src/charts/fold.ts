import type { DepartmentRow } from '@tallyline/client';
import { remainder, sum } from '../figures/decimal.ts';
import { formatCount } from '../figures/format.ts';
import type { Overview } from '../service/overview.ts';

/** One bar or slice: a department, or all those that have none of their own. */
export interface Part {
  name: string;
  exact: string;
  value: number;
  isOther: boolean;
  /** Its name under each key. */
  keys?: string[];
}

export const bySize = (a: { total: number }, b: { total: number }): number => Math.abs(b.total) - Math.abs(a.total);

function toParts(named: DepartmentRow[], count: number, totalExact: string): Part[] {
  const parts = named.map((row) => ({
    name: row.department,
    keys: row.keys,
    exact: row.totalExact,
    value: row.total,
    isOther: false,
  }));
  if (count === named.length) return parts;
  const exact = remainder(
    totalExact,
    parts.map((part) => part.exact),
  );
  // The count also tells it from a department that is itself called Other.
  return [
    ...parts,
    { name: `Other (${formatCount(count - named.length)})`, exact, value: Number(exact), isOther: true },
  ];
}

/** At most `room` parts, highest first, which add up to the grand total. A large loss ranks with a large gain. */
export function foldRanking({ extremes, departments, totalExact }: Overview, room: number): Part[] {
  const largest = new Set(extremes.toSorted(bySize).slice(0, departments > room ? room - 1 : room));
  return toParts(
    extremes.filter((row) => largest.has(row)),
    departments,
    totalExact,
  );
}

interface Shares {
  parts: Part[];
  /** A loss cannot be a slice. Past a few hundred, the smallest losses are not known, and are netted in Other. */
  losses: { count: number; exact: string; allKnown: boolean };
}

export function foldShares({ extremes, departments, totalExact }: Overview, room: number): Shares {
  const losses = extremes.filter((row) => row.total < 0);
  const lost = sum(losses.map((row) => row.totalExact));
  const count = departments - losses.length;
  const named = extremes.filter((row) => row.total > 0).slice(0, count > room ? room - 1 : room);
  return {
    parts: toParts(named, count, remainder(totalExact, [lost])).filter((part) => part.value > 0),
    losses: {
      count: losses.length,
      exact: lost,
      allKnown: extremes.length === departments || losses.length < extremes.length / 2,
    },
  };
}
