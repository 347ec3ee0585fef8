import type { Job, JobOptions } from '@tallyline/client';
import { type UseQueryResult, useQuery } from '@tanstack/react-query';
import { fileIdOf, without } from '../view/view.ts';
import { service } from './connection.ts';

const MOST_VALUES = 1000;
const NOT_ABOUT_READING = [
  ...['groupBy', 'keys', 'sum', 'measures', 'filters', 'exclude', 'negate', 'from', 'to', 'period'],
  ...['blankNames', 'strict', 'maxSkipped'],
];

export interface ColumnValues {
  /** The commonest first. */
  values: { name: string; rows: number }[];
  /** How many there are, listed or not. */
  count: number;
}

/** A job that only lists a column's values. It is deleted once read, unless the page is closed first. */
export const isValueList = ({ metadata }: Job): boolean => metadata?.page === 'values';

/** The values that a column has anywhere in the file, from a job that counts the rows of each. */
export function useColumnValues(job: Job, column: string): UseQueryResult<ColumnValues> {
  // Asked for one column alone, the service might choose another table or sheet.
  const chosen = job.warnings
    .flatMap(({ file, choices }) => (file === undefined && choices) || [])
    .filter(({ option }) => option === 'table' || option === 'sheet');
  const options: JobOptions = {
    ...without(job.options, ...NOT_ABOUT_READING),
    ...Object.fromEntries(chosen.map(({ option, candidates }) => [option, candidates[0]])),
    keys: [column],
    measures: ['count()'],
    blankNames: 'keep',
    metadata: { page: 'values' },
  };
  return useQuery({
    queryKey: ['values', fileIdOf(job), options],
    async queryFn({ signal }) {
      const id = await service().report(job.id, 'totals', { options, inherit: false });
      try {
        await service().wait(id, { signal });
        const { data, page } = await service().analysis(id, { sort: '-total', limit: MOST_VALUES, signal });
        return { values: data?.map(({ department, rows }) => ({ name: department, rows })) ?? [], count: page.total };
      } finally {
        service()
          .delete(id)
          .catch(() => {});
      }
    },
  });
}
