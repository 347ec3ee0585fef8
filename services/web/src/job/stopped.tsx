import type { Job, JobErrorCode } from '@tallyline/client';
import { Ban, CircleAlert } from 'lucide-react';
import type { ReactElement } from 'react';
import { START_ADDRESS } from '../route.ts';
import { useRerun } from '../service/launch.ts';
import { describeFailure } from '../text/doubts.ts';
import { Button } from '../ui/button.tsx';
import { Problem } from '../ui/problem.tsx';
import { State } from '../ui/state.tsx';
import { QUESTIONS, Question } from './question.tsx';

/** Each failure in plain words, and what may help: other settings, the same again, or only another file. */
const FAILURES: Record<JobErrorCode, [title: string, remedy?: 'adjust' | 'repeat']> = {
  COLUMN_NOT_FOUND: ['A column is missing', 'adjust'],
  COLUMN_AMBIGUOUS: ['It is not clear which column to use', 'adjust'],
  NUMBER_AMBIGUOUS: ['The numbers can be read in two ways', 'adjust'],
  DATE_AMBIGUOUS: ['The dates can be read in two ways', 'adjust'],
  DOUBTFUL: ['The result would be in doubt', 'adjust'],
  NO_VALID_ROWS: ['No row could be counted', 'adjust'],
  TOO_MANY_SKIPPED: ['Too many rows were skipped', 'adjust'],
  UNSUPPORTED_FORMAT: ['This kind of file cannot be read'],
  CORRUPT_FILE: ['This file is damaged'],
  LIMIT_EXCEEDED: ['This file is over a limit', 'adjust'],
  TIMEOUT: ['This took too long', 'repeat'],
  FETCH_FAILED: ['The file could not be fetched'],
  SOURCE_DELETED: ['The original file was deleted'],
  QUOTA_EXCEEDED: ['There is no room for this file'],
  STORE_DAMAGED: ['The stored copy is damaged'],
  INTERNAL: ['Something went wrong on our side', 'repeat'],
};

/** Whether other settings may help, so that a look at the file may too. */
export const isAboutReading = ({ errorCode }: Job): boolean =>
  errorCode !== undefined && errorCode !== 'LIMIT_EXCEEDED' && FAILURES[errorCode][1] === 'adjust';

/** A job that failed or was cancelled. */
export function Stopped({ job, onAdjust }: { job: Job; onAdjust: () => void }): ReactElement {
  const rerun = useRerun(job);
  const choice = job.choices?.find(({ option, candidates }) => option in QUESTIONS && candidates.length > 0);
  if (choice) return <Question job={job} choice={choice} onAdjust={onAdjust} />;

  const cancelled = job.status === 'cancelled';
  const [title, remedy] = cancelled ? ['Cancelled', 'repeat'] : FAILURES[job.errorCode ?? 'INTERNAL'];
  const { period, ...withoutTrend } = job.options;
  return (
    <State icon={cancelled ? Ban : CircleAlert} tone={cancelled ? 'info' : 'danger'} title={title}>
      <p>{describeFailure(job)}</p>
      <div className="row">
        {job.sourceJobId && history.length > 1 && <Button onClick={() => history.back()}>Go back</Button>}
        {remedy === 'repeat' && (
          <Button look="primary" disabled={rerun.isPending} onClick={() => rerun.mutate({ options: job.options })}>
            Run it again
          </Button>
        )}
        {remedy === 'adjust' && (
          <Button look="primary" onClick={onAdjust}>
            Change how it is read
          </Button>
        )}
        {job.errorCode === 'LIMIT_EXCEEDED' && period && (
          <Button disabled={rerun.isPending} onClick={() => rerun.mutate({ options: withoutTrend })}>
            Try without the trend
          </Button>
        )}
        <a className={remedy ? 'button' : 'button primary'} href={START_ADDRESS}>
          Bring another file
        </a>
      </div>
      <Problem error={rerun.error} />
    </State>
  );
}
