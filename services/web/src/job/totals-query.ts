import type { DepartmentRow } from '@tallyline/client';
import { keepPreviousData, type UseQueryResult, useQuery } from '@tanstack/react-query';
import { service } from '../service/connection.ts';
import type { Paging } from '../ui/pager.tsx';

export interface TotalsView extends Paging {
  /** The name of a measure, or undefined for the names of the groups. */
  by: string | undefined;
  descending: boolean;
  search: string;
}

interface TotalsPage {
  rows: DepartmentRow[];
  total: number;
}

async function fetchPage(id: string, view: TotalsView, signal: AbortSignal): Promise<TotalsPage> {
  const { by, descending, offset, limit } = view;
  const call = { search: view.search || undefined, signal };
  if (by !== undefined || !descending) {
    const { data, page } = await service().analysis(id, { ...call, offset, limit, sort: descending ? `-${by}` : by });
    return { rows: data ?? [], total: page.total };
  }
  // The service sorts names from A to Z only: take the same page from the far end.
  const { total } = (await service().analysis(id, { ...call, limit: 1 })).page;
  const end = total - offset;
  if (end <= 0) return { rows: [], total };
  const { data } = await service().analysis(id, {
    ...call,
    offset: Math.max(end - limit, 0),
    limit: Math.min(limit, end),
  });
  return { rows: data?.toReversed() ?? [], total };
}

/** The service sorts, searches and pages, so a million departments cost the page no more than ten. */
export function useTotals(id: string, view: TotalsView): UseQueryResult<TotalsPage> {
  return useQuery({
    queryKey: ['totals', id, view],
    queryFn: ({ signal }) => fetchPage(id, view, signal),
    placeholderData: keepPreviousData,
  });
}
