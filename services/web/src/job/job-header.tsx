import type { Job } from '@tallyline/client';
import { Printer, SlidersHorizontal } from 'lucide-react';
import type { ReactElement } from 'react';
import { counted, formatBytes, formatMoment } from '../figures/format.ts';
import { Button } from '../ui/button.tsx';
import { DownloadButton } from './download-button.tsx';

export function JobHeader({ job, onAdjust }: { job: Job; onAdjust: () => void }): ReactElement {
  return (
    <header className="job-header row spread">
      <div>
        <h1>{job.title}</h1>
        <p className="muted">
          {formatMoment(job.createdAt)}
          {job.fileCount && ` · ${counted(job.fileCount, job.options.sheet === '*' ? 'sheet' : 'file')}`}
          {job.metrics && ` · ${formatBytes(job.metrics.bytes)}`}
        </p>
      </div>
      {job.status === 'completed' && (
        <div className="row">
          <Button icon={SlidersHorizontal} onClick={onAdjust}>
            Settings
          </Button>
          {job.kind === 'totals' && (
            <>
              <Button icon={Printer} onClick={() => print()}>
                Print or PDF
              </Button>
              <DownloadButton id={job.id} link="downloadUrl" look="primary" label="Download totals" />
            </>
          )}
        </div>
      )}
    </header>
  );
}
