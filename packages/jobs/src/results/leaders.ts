import type { DepartmentRow, TrendRow } from '@tallyline/contracts';

const MOST_LEADERS = 20;

function addDecimals(a: string, b: string): string {
  const decimalsOf = (text: string): number => text.split('.')[1]?.length ?? 0;
  const scale = Math.max(decimalsOf(a), decimalsOf(b));
  const unitsOf = (text: string): bigint => BigInt(text.replace('.', '') + '0'.repeat(scale - decimalsOf(text)));
  const sum = unitsOf(a) + unitsOf(b);
  const digits = String(sum < 0n ? -sum : sum).padStart(scale + 1, '0');
  const point = digits.length - scale;
  return `${sum < 0n ? '-' : ''}${digits.slice(0, point)}${scale > 0 ? '.' : ''}${digits.slice(point)}`;
}

/** The departments whose totals are furthest from zero, furthest first. */
export function leadersOf(rows: Iterable<DepartmentRow>): string[] {
  const leaders: DepartmentRow[] = [];
  for (const row of rows) {
    const place = leaders.findLastIndex(({ total }) => Math.abs(total) >= Math.abs(row.total)) + 1;
    if (place === MOST_LEADERS) continue;
    leaders.splice(place, 0, row);
    leaders.length = Math.min(leaders.length, MOST_LEADERS);
  }
  return leaders.map(({ department }) => department);
}

/** The leaders' rows, in the leaders' order, then all other rows summed by period under the name "". */
export function foldTrend(trend: Iterable<TrendRow>, leaders: string[]): TrendRow[] {
  const kept = new Map<string, TrendRow[]>(leaders.map((department) => [department, []]));
  const others = new Map<string | null, TrendRow>();
  for (const row of trend) {
    if (kept.get(row.department)?.push(row)) continue;
    const { period } = row;
    const sum = others.get(period);
    const totalExact = addDecimals(sum?.totalExact ?? '0', row.totalExact);
    others.set(period, {
      department: '',
      period,
      total: Number(totalExact),
      totalExact,
      rows: (sum?.rows ?? 0) + row.rows,
    });
  }
  const undatedLast = (row: TrendRow): string => row.period ?? '~';
  return [
    ...[...kept.values()].flat(),
    ...[...others.values()].sort((a, b) => (undatedLast(a) < undatedLast(b) ? -1 : 1)),
  ];
}
