import { ApiError, type DepartmentRow, type RejectedRow, type TrendRow } from '@tallyline/contracts';
import { isObjectNotFound, type ObjectStore } from '@tallyline/storage';
import type { JobState } from '../records.ts';
import { keyOf, outputKey } from '../store/keys.ts';
import { foldTrend } from './leaders.ts';
import { type Paged, type PageRange, Table } from './table.ts';
import { type Codec, DEPARTMENTS, REJECTS, type SectionName, type Sort, TREND } from './table-format.ts';

/** Each gives an empty page for a job that has not completed or has no such rows. */
export interface Pages {
  departments(state: JobState, query: PageRange & { sort?: Sort; search?: string }): Promise<Paged<DepartmentRow>>;
  /** With `top` (20 at most), only that many of the largest departments, and the rest summed under the name "". */
  trend(state: JobState, query: PageRange & { search?: string; top?: number }): Promise<Paged<TrendRow>>;
  rejects(state: JobState, query: PageRange): Promise<Paged<RejectedRow>>;
}

export function pagesOf(store: ObjectStore): Pages {
  async function page<Row>(
    { manifest, ending }: JobState,
    section: SectionName,
    codec: Codec<Row>,
    query: PageRange,
  ): Promise<Paged<Row>> {
    if (ending?.status !== 'completed')
      return { data: [], page: { offset: query.offset, limit: query.limit, total: 0 } };
    const { run, tableBytes } = ending.output;
    try {
      return await new Table(store, outputKey(manifest, run, 'table'), tableBytes).page(section, codec, query);
    } catch (error) {
      if (!isObjectNotFound(error) || (await store.stat(keyOf(manifest, 'manifest')))) throw error;
      throw new ApiError('JOB_NOT_FOUND', 'The job was deleted while its result was being read.');
    }
  }

  return {
    departments: (state, query) => page(state, query.sort ?? 'department', DEPARTMENTS, query),
    rejects: (state, query) => page(state, 'rejects', REJECTS, query),
    async trend(state, query) {
      const { offset, limit, top } = query;
      if (top === undefined) return page(state, 'trend', TREND, query);
      const { data } = await page(state, 'leaders', TREND, { offset: 0, limit: Number.MAX_SAFE_INTEGER });
      const leaders = [...new Set(data.map((row) => row.department))].filter(Boolean).slice(0, top);
      const rows = foldTrend(data, leaders);
      return { data: rows.slice(offset, offset + limit), page: { offset, limit, total: rows.length } };
    },
  };
}
