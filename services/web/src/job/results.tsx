import { Inbox, Rows3 } from 'lucide-react';
import { lazy, type ReactElement, Suspense } from 'react';
import { counted } from '../figures/format.ts';
import type { CompletedJob } from '../service/completed-job.ts';
import { useOverview } from '../service/overview.ts';
import { Boundary } from '../ui/boundary.tsx';
import { Loading } from '../ui/loading.tsx';
import { Problem } from '../ui/problem.tsx';
import { State } from '../ui/state.tsx';
import { Cautions } from './cautions.tsx';
import { DownloadButton } from './download-button.tsx';
import { Headline } from './headline.tsx';
import { Reading } from './reading.tsx';
import { SkippedRows } from './skipped-rows.tsx';
import { TotalsTable } from './totals-table.tsx';

// The chart library is larger than all the rest of the page.
const Charts = lazy(() => import('../charts/charts.tsx'));

export function Results({ job, onAdjust }: { job: CompletedJob; onAdjust: () => void }): ReactElement {
  return (
    <>
      {job.kind === 'totals' && <Headline job={job} />}
      <Cautions job={job} onAdjust={onAdjust} />
      <Body job={job} />
      <Reading job={job} />
      {job.metrics.rowsSkipped > 0 && <SkippedRows job={job} />}
    </>
  );
}

function Body({ job }: { job: CompletedJob }): ReactElement {
  const { rowsCounted, rowsFiltered } = job.metrics;
  if (rowsCounted === 0) {
    return (
      <State icon={Inbox} title={rowsFiltered > 0 ? 'No row matches' : 'Nothing to add up'}>
        <p>{rowsFiltered > 0 ? 'Your dates and filters leave out every row.' : 'The file has no rows of sales.'}</p>
      </State>
    );
  }
  if (job.kind === 'rows') {
    return (
      <State icon={Rows3} title={`Your list of ${counted(rowsCounted, 'row')} is ready`}>
        <p>A CSV file of the rows themselves, which opens in any spreadsheet.</p>
        <DownloadButton id={job.id} link="downloadUrl" look="primary" label="Download rows" />
      </State>
    );
  }
  return <Totals job={job} />;
}

function Totals({ job }: { job: CompletedJob }): ReactElement {
  const { data: overview, error, refetch } = useOverview(job);
  const loading = (
    <div className="charts-loading">
      <Loading what="the charts" />
    </div>
  );
  if (!overview) return error ? <Problem error={error} onRetry={refetch} /> : loading;
  return (
    <>
      <Boundary what="The charts">
        <Suspense fallback={loading}>
          <Charts job={job} overview={overview} />
        </Suspense>
      </Boundary>
      <TotalsTable job={job} overview={overview} />
    </>
  );
}
