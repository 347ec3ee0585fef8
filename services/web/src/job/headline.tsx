import type { ReactElement } from 'react';
import { commonPlaces, formatCount, formatDuration, formatExact } from '../figures/format.ts';
import type { CompletedJob } from '../service/completed-job.ts';
import { useOverview } from '../service/overview.ts';
import { groupNoun } from '../text/wording.ts';

export function Headline({ job }: { job: CompletedJob }): ReactElement {
  const { metrics, options, detected } = job;
  // A round total gets its cents where the departments have them.
  const places = Math.min(useOverview(job).data?.places ?? commonPlaces([metrics.totalExact]), 2);
  const figures = [
    ['Grand total', formatExact(metrics.totalExact, places)],
    [groupNoun(options, detected) === 'group' ? 'Groups' : 'Departments', formatCount(metrics.totalDepartments)],
    ['Rows counted', formatCount(metrics.rowsCounted)],
    ['Time taken', formatDuration(metrics.processingTimeMs)],
  ];
  return (
    <dl className="headline">
      {figures.map(([name, figure]) => (
        <div key={name} className="card">
          <dt className="muted">{name}</dt>
          <dd>{figure}</dd>
        </div>
      ))}
    </dl>
  );
}
