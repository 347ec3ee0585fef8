import type { Job } from '@tallyline/client';
import { FileQuestion } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { AdjustDialog } from '../adjust/adjust-dialog.tsx';
import { FileGrid } from '../preview/file-grid.tsx';
import { QuestionBar } from '../reshape/question-bar.tsx';
import { START_ADDRESS } from '../route.ts';
import { isCompleted } from '../service/completed-job.ts';
import { isRunning, useJob } from '../service/jobs.ts';
import { useIsRerunning } from '../service/launch.ts';
import { useIsBeingRerun } from '../service/optional-trend.ts';
import { Loading } from '../ui/loading.tsx';
import { Problem } from '../ui/problem.tsx';
import { State } from '../ui/state.tsx';
import { fileIdOf, questionOf } from '../view/view.ts';
import { JobHeader } from './job-header.tsx';
import { OtherSources } from './other-sources.tsx';
import { Results } from './results.tsx';
import { Running } from './running.tsx';
import { isAboutReading, Stopped } from './stopped.tsx';

export function JobPage({ id }: { id: string }): ReactElement {
  const { data: job, error, refetch } = useJob(id);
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
  return <FilePage key={fileIdOf(job)} job={job} />;
}

/** Stays in place while the reader moves among the views of one file. */
function FilePage({ job }: { job: Job }): ReactElement {
  const [adjustedId, setAdjustedId] = useState<string>();
  const adjust = (): void => setAdjustedId(job.id);
  const isRerunning = useIsRerunning();
  return (
    <>
      <title>{`${job.title} · Tallyline`}</title>
      {isRerunning && <progress className="working" aria-label="Working out the new view" />}
      <JobHeader job={job} onAdjust={adjust} />
      {questionOf(job) !== undefined && <QuestionBar job={job} />}
      <div key={job.id} className="outcome stack" aria-busy={isRerunning}>
        <Outcome job={job} onAdjust={adjust} />
      </div>
      {adjustedId === job.id && <AdjustDialog job={job} onClose={() => setAdjustedId(undefined)} />}
    </>
  );
}

function Outcome({ job, onAdjust }: { job: Job; onAdjust: () => void }): ReactElement {
  if (useIsBeingRerun(job)) return <Loading what="the analysis" />;
  if (isRunning(job)) return <Running job={job} />;
  if (isCompleted(job)) return <Results job={job} />;
  return (
    <>
      <Stopped job={job} onAdjust={onAdjust} />
      {isAboutReading(job) && <FileGrid job={job} tools={<OtherSources job={job} />} />}
    </>
  );
}
