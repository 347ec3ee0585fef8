import type { DepartmentRow } from '@tallyline/client';
import { type UseQueryResult, useQuery } from '@tanstack/react-query';
import { commonPlaces } from '../figures/format.ts';
import type { CompletedJob } from './completed-job.ts';
import { service } from './connection.ts';

const AT_EACH_END = 500;

/** Enough of a result of any size to draw it: its highest and lowest totals, and what they all add up to. */
export interface Overview {
  /** Highest first. All the departments, unless there are very many. */
  extremes: DepartmentRow[];
  departments: number;
  totalExact: string;
  places: number;
}

export function useOverview({ id, metrics }: CompletedJob): UseQueryResult<Overview> {
  const { totalDepartments: departments, totalExact } = metrics;
  return useQuery({
    queryKey: ['overview', id],
    async queryFn() {
      const sorts = departments > AT_EACH_END ? (['-total', 'total'] as const) : (['-total'] as const);
      const ends = await Promise.all(sorts.map((sort) => service().analysis(id, { sort, limit: AT_EACH_END })));
      const rows = ends.flatMap(({ data }, end) => (end === 0 ? data : data?.toReversed()) ?? []);
      const extremes = [...new Map(rows.map((row) => [row.department, row])).values()];
      const places = commonPlaces([totalExact, ...extremes.map((row) => row.totalExact)]);
      return { extremes, departments, totalExact, places };
    },
  });
}
