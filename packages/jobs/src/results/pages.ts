import { ApiError, type DepartmentRow, type FileReport, type RejectedRow, type TrendRow } from '@tallyline/contracts';
import type { JobState } from '../records.ts';
import { tableOf } from '../store/integrity.ts';
import type { JobStore } from '../store/job-store.ts';
import { type Paged, type PageRange, Table } from './table.ts';
import {
  DEPARTMENTS,
  FILE_REPORTS,
  LEADERS,
  type MeasureOrder,
  REJECTS,
  ROW_ORDERS,
  type RowOrder,
  TREND,
} from './table-format.ts';
import { foldTrend, groupOf } from './top-groups.ts';

/** Each gives an empty page for a job that has not completed or has no such rows. */
export interface Pages {
  departments(state: JobState, query: PageRange & { sort?: string; search?: string }): Promise<Paged<DepartmentRow>>;
  /** With `top` (20 at most), only that many of the largest departments, and the rest summed under the name "". */
  trend(
    state: JobState,
    query: PageRange & { search?: string; department?: string; top?: number },
  ): Promise<Paged<TrendRow>>;
  rejects(state: JobState, query: PageRange): Promise<Paged<RejectedRow>>;
  files(state: JobState, query: PageRange): Promise<Paged<FileReport>>;
}

export function pagesOf(store: JobStore): Pages {
  async function page<Row>(
    state: JobState,
    { offset, limit }: PageRange,
    read: (table: Table) => Promise<Paged<Row>>,
  ): Promise<Paged<Row>> {
    const stored = tableOf(state);
    if (!stored) return { data: [], page: { offset, limit, total: 0 } };
    return store.whileItExists(state.manifest, () => read(new Table(store.objects, stored)));
  }

  return {
    async departments(state, query) {
      const order = orderOf(state, query.sort);
      return page(state, query, (table) =>
        isRowOrder(order) ? table.page(order, DEPARTMENTS, query) : table.pageByMeasure(order, query),
      );
    },
    rejects: (state, query) => page(state, query, (table) => table.page('rejects', REJECTS, query)),
    files: (state, query) => page(state, query, (table) => table.page('files', FILE_REPORTS, query)),
    trend: (state, query) =>
      page(state, query, async (table) => {
        const { offset, limit, top } = query;
        if (top === undefined) return table.page('trend', TREND, query);
        const { data } = await table.page('leaders', LEADERS, { offset: 0, limit: Number.MAX_SAFE_INTEGER });
        const groups = [...new Set(data.map(({ row }) => groupOf(row)))].filter(Boolean).slice(0, top);
        const rows = foldTrend(data, groups, await table.functions()).map(({ row }) => row);
        return { data: rows.slice(offset, offset + limit), page: { offset, limit, total: rows.length } };
      }),
  };
}

const isRowOrder = (sort: string): sort is RowOrder => ROW_ORDERS.includes(sort as RowOrder);

/** A measure that is itself called `total` is meant by that name. */
function orderOf({ manifest, ending }: JobState, sort: string | undefined): RowOrder | MeasureOrder {
  if (sort === undefined) return 'department';
  const measures = ending?.status === 'completed' ? (ending.columns?.measures ?? []) : [];
  if (measures.includes(sort)) return `measure ${measures.indexOf(sort)}`;
  if (sort.startsWith('-') && measures.includes(sort.slice(1))) return `-measure ${measures.indexOf(sort.slice(1))}`;
  if (isRowOrder(sort)) return sort;
  // The measures' names are known only once the job has completed, and until then there are no rows to sort.
  if (ending?.status !== 'completed' && (manifest.options.keys ?? manifest.options.measures)) return 'department';
  const allowed = [...ROW_ORDERS, ...measures.flatMap((name) => [name, `-${name}`])].map((name) =>
    JSON.stringify(name),
  );
  const given = JSON.stringify(sort.slice(0, 60));
  throw new ApiError('INVALID_REQUEST', `The parameter "sort" must be one of ${allowed.join(', ')}, not ${given}.`);
}
