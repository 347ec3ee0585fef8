import { lazy, type ReactElement, type ReactNode, Suspense } from 'react';
import type { CompletedJob } from '../service/completed-job.ts';
import type { Overview } from '../service/overview.ts';
import { Boundary } from '../ui/boundary.tsx';
import { Loading } from '../ui/loading.tsx';
import { groupNoun, keysOf } from '../view/view.ts';
import { RankingChart } from './ranking-chart.tsx';

// These two need the chart library, which is larger than all the rest of the page.
const ShareChart = lazy(async () => ({ default: (await import('./share-chart.tsx')).ShareChart }));
const TrendCard = lazy(async () => ({ default: (await import('./trend-card.tsx')).TrendCard }));

interface Props {
  job: CompletedJob;
  overview: Overview;
  /** Stands right under the bars. */
  children?: ReactNode;
}

/** Shares and a stacked trend take the groups for parts of a whole, so they are drawn only where that is true. */
export function Charts({ job, overview, children }: Props): ReactElement {
  const { isAdditive } = overview;
  return (
    <div className="charts">
      <RankingChart job={job} overview={overview} />
      {children}
      <Boundary what="The other charts">
        {isAdditive && keysOf(job).length === 1 && (
          <Suspense fallback={<Loading what="the shares" className="share" />}>
            <ShareChart overview={overview} noun={groupNoun(job)} />
          </Suspense>
        )}
        {isAdditive && job.detected.date !== null && (
          <Suspense fallback={<Loading what="the trend" />}>
            <TrendCard job={job} overview={overview} />
          </Suspense>
        )}
      </Boundary>
    </div>
  );
}
