import { Inbox, Rows3 } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { Charts } from '../charts/charts.tsx';
import { counted } from '../figures/format.ts';
import { FileGrid } from '../preview/file-grid.tsx';
import type { CompletedJob } from '../service/completed-job.ts';
import { useRerun } from '../service/launch.ts';
import { useOverview } from '../service/overview.ts';
import { Button } from '../ui/button.tsx';
import { Loading } from '../ui/loading.tsx';
import { Problem } from '../ui/problem.tsx';
import { Segmented } from '../ui/segmented.tsx';
import { State } from '../ui/state.tsx';
import { keysOf, measuresOf, without } from '../view/view.ts';
import { Cautions } from './cautions.tsx';
import { CrossTable } from './cross-table.tsx';
import { DownloadButton } from './download-button.tsx';
import { Headline } from './headline.tsx';
import { Reading } from './reading.tsx';
import { SkippedRows } from './skipped-rows.tsx';
import { TotalsTable } from './totals-table.tsx';

export function Results({ job }: { job: CompletedJob }): ReactElement {
  const isTotals = job.kind === 'totals';
  return (
    <>
      {isTotals && <Headline job={job} />}
      <Cautions job={job} />
      <Body job={job} />
      <FileGrid job={job} tools={isTotals && <ListRows job={job} />} />
      <Reading job={job} />
      {job.metrics.rowsSkipped > 0 && <SkippedRows job={job} />}
    </>
  );
}

function ListRows({ job }: { job: CompletedJob }): ReactElement {
  const rerun = useRerun(job);
  const list = (): void => rerun.mutate({ kind: 'rows', options: without(job.options, 'period') });
  return (
    <>
      <Button icon={Rows3} className="small" onClick={list}>
        List the counted rows
      </Button>
      <Problem error={rerun.error} />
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
  const [drawn, setDrawn] = useState('0');
  const { data: overview, error, refetch } = useOverview(job, Number(drawn));
  const choices = measuresOf(job).map(({ label }, index) => [String(index), label] as const);
  return (
    <>
      {choices.length > 1 && (
        <div className="drawn row">
          <span className="muted">The charts show</span>
          <Segmented label="The figure that is drawn" choices={choices} value={drawn} onChange={setDrawn} />
        </div>
      )}
      <Problem error={error} onRetry={refetch} />
      {!overview && !error && <Loading what="the charts" className="tall" />}
      {overview && (
        <>
          <Charts job={job} overview={overview}>
            {keysOf(job).length === 2 && overview.isComplete && <CrossTable job={job} overview={overview} />}
          </Charts>
          <TotalsTable job={job} overview={overview} />
        </>
      )}
    </>
  );
}
