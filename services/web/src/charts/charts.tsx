import type { ReactElement } from 'react';
import type { CompletedJob } from '../service/completed-job.ts';
import type { Overview } from '../service/overview.ts';
import { groupNoun } from '../text/wording.ts';
import { RankingChart } from './ranking-chart.tsx';
import { ShareChart } from './share-chart.tsx';
import { TrendCard } from './trend-card.tsx';

export default function Charts({ job, overview }: { job: CompletedJob; overview: Overview }): ReactElement {
  const noun = groupNoun(job.options, job.detected);
  return (
    <div className="charts">
      <RankingChart overview={overview} noun={noun} />
      <ShareChart overview={overview} noun={noun} />
      {job.detected.date !== null && <TrendCard job={job} overview={overview} />}
    </div>
  );
}
