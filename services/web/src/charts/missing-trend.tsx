import type { ReadOptions } from '@tallyline/client';
import type { ReactElement } from 'react';
import type { CompletedJob } from '../service/completed-job.ts';
import { startingOptions, useRerun } from '../service/launch.ts';
import { describeValue } from '../text/wording.ts';
import { Button } from '../ui/button.tsx';
import { Problem } from '../ui/problem.tsx';

/** For a job without `period`: why there is no trend, and one click to get it. */
export function MissingTrend({ job }: { job: CompletedJob }): ReactElement {
  const rerun = useRerun(job);
  const unclear = job.warnings.some(({ code }) => code === 'DATE_ORDER_ASSUMED');
  const offer = (label: string, more?: ReadOptions): ReactElement => (
    <Button
      key={label}
      disabled={rerun.isPending}
      onClick={() =>
        rerun.mutate({ options: { ...job.options, period: startingOptions(job.metrics.bytes).period, ...more } })
      }
    >
      {label}
    </Button>
  );

  return (
    <>
      <div className="row spread">
        <p className="muted">
          {unclear ? 'To see the trend, say how the dates are written.' : 'This was added up without totals by date.'}
        </p>
        <div className="row">
          {unclear
            ? (['dmy', 'mdy'] as const).map((dateOrder) => offer(describeValue('dateOrder', dateOrder), { dateOrder }))
            : offer('Run it again with a trend')}
        </div>
      </div>
      <Problem error={rerun.error} />
    </>
  );
}
