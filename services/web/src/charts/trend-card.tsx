import type { TrendRow } from '@tallyline/client';
import { useQuery } from '@tanstack/react-query';
import { type ReactElement, useMemo } from 'react';
import type { CompletedJob } from '../service/completed-job.ts';
import { service } from '../service/connection.ts';
import { measureIn, type Overview } from '../service/overview.ts';
import { Card } from '../ui/card.tsx';
import { Loading } from '../ui/loading.tsx';
import { Problem } from '../ui/problem.tsx';
import { keysOf } from '../view/view.ts';
import { MissingTrend } from './missing-trend.tsx';
import { SERIES } from './palette.ts';
import { TREND_TITLE, TrendChart } from './trend-chart.tsx';

async function fetchTrend(id: string, top: number): Promise<TrendRow[]> {
  let rows: TrendRow[] = [];
  for (;;) {
    const { data, page } = await service().trend(id, { top, offset: rows.length });
    rows = rows.concat(data ?? []);
    if (!data?.length || rows.length >= page.total) return rows;
  }
}

export function TrendCard({ job, overview }: { job: CompletedJob; overview: Overview }): ReactElement | null {
  const { period } = job.options;
  const trend = useQuery({
    queryKey: ['trend', job.id],
    queryFn: () => fetchTrend(job.id, overview.departments > SERIES ? SERIES - 1 : SERIES),
    enabled: period !== undefined,
  });

  // Pairs of names are too many to tell apart by colour, so with two keys the trend is of the whole.
  const isWhole = keysOf(job).length > 1;
  const rows = useMemo(
    () =>
      trend.data?.map((row) => ({
        ...row,
        department: isWhole ? '' : row.department,
        totalExact: measureIn(row, overview.index) ?? '0',
      })),
    [trend.data, isWhole, overview.index],
  );

  if (period && rows) {
    const hasDates = rows.some((row) => row.period !== null);
    return hasDates ? <TrendChart rows={rows} stored={period} overview={overview} isWhole={isWhole} /> : null;
  }
  return (
    <Card title={TREND_TITLE} className="screen-only">
      {trend.isLoading && <Loading what="the trend" />}
      {!period && <MissingTrend job={job} />}
      <Problem error={trend.error} onRetry={trend.refetch} />
    </Card>
  );
}
