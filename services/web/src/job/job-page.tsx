import type { Job } from '@tallyline/client';
import { FileQuestion } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { AdjustDialog } from '../adjust/adjust-dialog.tsx';
import { START_ADDRESS } from '../route.ts';
import { isRunning, useJob } from '../service/jobs.ts';
import { useIsBeingRerun } from '../service/optional-trend.ts';
import { Loading } from '../ui/loading.tsx';
import { Problem } from '../ui/problem.tsx';
import { State } from '../ui/state.tsx';
import { JobHeader } from './job-header.tsx';
import { Results } from './results.tsx';
import { Running } from './running.tsx';
import { Stopped } from './stopped.tsx';

export function JobPage({ id }: { id: string }): ReactElement {
  const { data: job, error, refetch } = useJob(id);
  const [adjusting, setAdjusting] = useState(false);
  const adjust = (): void => setAdjusting(true);

  if (job === undefined) return error ? <Problem error={error} onRetry={refetch} /> : <Loading what="the analysis" />;
  if (job === null) {
    return (
      <State icon={FileQuestion} heading="h1" title="This analysis is not here">
        <title>Not found · Tallyline</title>
        <p>It may have been deleted, or it may belong to another team.</p>
        <a className="button primary" href={START_ADDRESS}>
          Start a new one
        </a>
      </State>
    );
  }
  return (
    <>
      <title>{`${job.title} · Tallyline`}</title>
      <JobHeader job={job} onAdjust={adjust} />
      <Outcome job={job} onAdjust={adjust} />
      {adjusting && <AdjustDialog job={job} onClose={() => setAdjusting(false)} />}
    </>
  );
}

function Outcome({ job, onAdjust }: { job: Job; onAdjust: () => void }): ReactElement {
  const { metrics, detected } = job;
  if (useIsBeingRerun(job)) return <Loading what="the analysis" />;
  if (isRunning(job)) return <Running job={job} />;
  if (job.status === 'completed' && metrics && detected)
    return <Results job={{ ...job, metrics, detected }} onAdjust={onAdjust} />;
  return <Stopped job={job} onAdjust={onAdjust} />;
}
