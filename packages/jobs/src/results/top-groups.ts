import type { DepartmentRow, TrendRow } from '@tallyline/contracts';
import { FUNCTIONS, type FunctionName, mergeValues, outputOf, type Value } from '@tallyline/contracts/aggregates';
import { formatDecimal } from '@tallyline/contracts/decimal';

const MOST_GROUPS = 20;

/** A row of a trend, with each measure's accumulators: two means cannot be merged, but their sums and counts can. */
export interface MergeableRow {
  row: TrendRow;
  accumulators(): Value[][];
}

/** Tells groups apart, as two can have the same `department`. It is "" for a group with no name at all. */
export function groupOf({ department, keys }: DepartmentRow | TrendRow): string {
  if (!keys) return department;
  return keys.some(Boolean) ? JSON.stringify(keys) : '';
}

/** The named groups whose totals are furthest from zero, furthest first. */
export function topGroups(rows: Iterable<DepartmentRow>): string[] {
  const top: DepartmentRow[] = [];
  for (const row of rows) {
    const place = top.findLastIndex(({ total }) => Math.abs(total) >= Math.abs(row.total)) + 1;
    if (place === MOST_GROUPS || groupOf(row) === '') continue;
    top.splice(place, 0, row);
    top.length = Math.min(top.length, MOST_GROUPS);
  }
  return top.map(groupOf);
}

/** The rows of the `top` groups, in that order, then all other rows merged by period under the name "". */
export function foldTrend(trend: Iterable<MergeableRow>, top: string[], functions: FunctionName[]): MergeableRow[] {
  const kept = new Map<string, MergeableRow[]>(top.map((group) => [group, []]));
  const others = new Map<string | null, { first: TrendRow; rows: number; merged: Value[][] }>();
  for (const mergeable of trend) {
    const { row } = mergeable;
    if (kept.get(groupOf(row))?.push(mergeable)) continue;
    const accumulators = mergeable.accumulators();
    const { first = row, rows = 0, merged = [] } = others.get(row.period) ?? {};
    others.set(row.period, {
      first,
      rows: rows + row.rows,
      merged: functions.map((name, measure) =>
        FUNCTIONS[name].accumulators.map((kind, at) =>
          mergeValues(kind, merged[measure]?.[at] ?? null, accumulators[measure]?.[at] ?? null),
        ),
      ),
    });
  }

  const folded = [...others.values()].map(({ first: { period, keys }, rows, merged }): MergeableRow => {
    const outputs = functions.map((name, measure) => outputOf(name, merged[measure] ?? [], rows));
    const values = outputs.map((value) => (value === null ? null : formatDecimal(value)));
    const totalExact = values[0] ?? '0';
    const row = { department: '', period, total: Number(totalExact), totalExact, rows };
    return { row: keys ? { ...row, keys: keys.map(() => ''), values } : row, accumulators: () => merged };
  });
  const undatedLast = ({ row }: MergeableRow): string => row.period ?? '~';
  return [...[...kept.values()].flat(), ...folded.sort((a, b) => (undatedLast(a) < undatedLast(b) ? -1 : 1))];
}
