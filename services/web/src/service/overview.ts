import type { DepartmentRow, Job } from '@tallyline/client';
import { type UseQueryOptions, type UseQueryResult, useQuery } from '@tanstack/react-query';
import { commonPlaces } from '../figures/format.ts';
import { groupName } from '../text/wording.ts';
import type { Measure } from '../view/measures.ts';
import { keysOf, measuresOf } from '../view/view.ts';
import { service } from './connection.ts';

const AT_EACH_END = 500;
/** A cross table needs all its groups at once. */
const MOST_CROSSED = 10_000;

/** Enough of one measure of a result of any size to draw it: its highest and lowest values, and that over all rows. */
export interface Overview {
  measure: Measure;
  /** Its place among the job's measures. */
  index: number;
  /** Highest first, with the measure as their `total`. All the groups, unless there are very many. */
  extremes: DepartmentRow[];
  isComplete: boolean;
  /** The groups add up to something that has a meaning: they are sums or counts, and not each in its own currency. */
  isAdditive: boolean;
  departments: number;
  totalExact: string;
  places: number;
}

export const measureIn = (row: Pick<DepartmentRow, 'values' | 'totalExact'>, index: number): string | null =>
  row.values ? (row.values[index] ?? null) : row.totalExact;

export const nameOf = ({ keys, department }: DepartmentRow): string =>
  (keys ?? [department]).map(groupName).join(' / ');

export function overviewQuery(job: Job, index: number): UseQueryOptions<Overview> {
  return {
    queryKey: ['overview', job.id, index],
    async queryFn() {
      const { id, metrics } = job;
      const departments = metrics?.totalDepartments ?? 0;
      const measure = measuresOf(job)[index] as Measure;
      const limit = keysOf(job).length === 2 && departments <= MOST_CROSSED ? MOST_CROSSED : AT_EACH_END;
      const sorts = departments > limit ? [`-${measure.name}`, measure.name] : [`-${measure.name}`];
      const ends = await Promise.all(sorts.map((sort) => service().analysis(id, { sort, limit })));
      const rows = ends.flatMap(({ data }, end) => (end === 0 ? data : data?.toReversed()) ?? []);
      const distinct = [...new Map(rows.map((row) => [JSON.stringify(row.keys ?? row.department), row])).values()];
      const extremes = distinct.flatMap((row) => {
        const totalExact = measureIn(row, index) ?? (measure.function === 'sum' ? '0' : null);
        const keys = row.keys ?? [row.department];
        return totalExact === null ? [] : { ...row, keys, department: nameOf(row), totalExact, total: +totalExact };
      });
      const totalExact = (metrics && measureIn(metrics, index)) ?? '0';
      return {
        measure,
        index,
        extremes: extremes.sort((a, b) => b.total - a.total),
        isComplete: distinct.length === departments,
        isAdditive: measure.function === 'count' || (measure.function === 'sum' && !metrics?.currencies?.key),
        departments,
        totalExact,
        places: commonPlaces([totalExact, ...extremes.map((row) => row.totalExact)]),
      };
    },
  };
}

export const useOverview = (job: Job, index: number): UseQueryResult<Overview> => useQuery(overviewQuery(job, index));
