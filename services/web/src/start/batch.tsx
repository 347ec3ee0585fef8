import { useQueries } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import { JobEntry } from '../history/job-entry.tsx';
import { Together } from '../history/together.tsx';
import { isRunning, jobQuery } from '../service/jobs.ts';
import { useSuccessor } from '../service/optional-trend.ts';
import { Card } from '../ui/card.tsx';
import { UploadEntry } from '../uploads/upload-entry.tsx';
import { isUnderWay, type Upload } from '../uploads/uploads.ts';

const SentFile = ({ id }: { id: string }): ReactElement => <JobEntry id={useSuccessor(id)} />;

/** The files that were brought at one time. Each has its own result, and they can have one together. */
export function Batch({ uploads }: { uploads: readonly Upload[] }): ReactElement {
  const sent = useQueries({ queries: uploads.flatMap(({ jobId }) => (jobId ? jobQuery(jobId) : [])) });
  const jobs = sent.flatMap(({ data }) => data ?? []);
  const isBusy = uploads.some(isUnderWay) || sent.some(({ isPending }) => isPending) || jobs.some(isRunning);
  // A file that only raised a question may well be readable among the others.
  const readable = jobs.filter(({ status, choices }) => status === 'completed' || choices?.length);
  return (
    <Card
      title="Your files"
      className="batch"
      tools={uploads.length > 1 && <Together ids={readable.map(({ id }) => id)} disabled={isBusy} />}
    >
      <ul>
        {uploads.map((upload) =>
          upload.jobId ? (
            <SentFile key={upload.key} id={upload.jobId} />
          ) : (
            <UploadEntry key={upload.key} upload={upload} />
          ),
        )}
      </ul>
      {uploads.length > 1 && !isBusy && readable.length < uploads.length && (
        <p className="muted">A total over these files leaves out any that could not be read.</p>
      )}
    </Card>
  );
}
