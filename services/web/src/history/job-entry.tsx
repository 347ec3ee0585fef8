import type { Job } from '@tallyline/client';
import { useMutation } from '@tanstack/react-query';
import { Ban, CircleAlert, CircleCheck, CircleHelp, Clock, LoaderCircle, type LucideIcon, X } from 'lucide-react';
import type { ReactElement } from 'react';
import { formatExact, formatMoment } from '../figures/format.ts';
import { jobAddress, useOpenJobId } from '../route.ts';
import { cancelJob, isRunning, useJob } from '../service/jobs.ts';
import { scopeOf } from '../text/wording.ts';
import { IconButton } from '../ui/button.tsx';
import { DeleteButton } from './delete-button.tsx';

function standing(job: Job): { icon: LucideIcon; look: string; text: string } {
  switch (job.status) {
    case 'pending':
      return { icon: Clock, look: '', text: 'Waiting' };
    case 'processing':
      return { icon: LoaderCircle, look: 'good spinning', text: `Adding up, ${Math.floor(job.progress)}%` };
    case 'cancelled':
      return { icon: Ban, look: '', text: 'Cancelled' };
    case 'failed':
      return job.choices?.length
        ? { icon: CircleHelp, look: 'warning', text: 'Asked a question' }
        : { icon: CircleAlert, look: 'danger', text: 'Failed' };
    case 'completed': {
      const outcome = job.kind === 'rows' ? 'List of rows' : `Total ${formatExact(job.metrics?.totalExact ?? '0')}`;
      const filtered = scopeOf(job.options).length > 0;
      return { icon: CircleCheck, look: 'good', text: filtered ? `${outcome}, filtered` : outcome };
    }
  }
}

export function JobEntry({ id, onOpen }: { id: string; onOpen?: () => void }): ReactElement | null {
  const { data: job } = useJob(id);
  const isOpen = useOpenJobId() === id;
  const cancel = useMutation({ mutationFn: cancelJob });
  if (!job) return null;
  const { icon: Icon, look, text } = standing(job);

  return (
    <li className="entry">
      <a
        href={jobAddress(id)}
        title={`${job.title}\n${formatMoment(job.createdAt)}`}
        aria-current={isOpen ? 'page' : undefined}
        onClick={onOpen}
      >
        <Icon className={`mark ${look}`} />
        <span className="clipped">{job.title}</span>
        <span className="clipped muted">{cancel.isError && isRunning(job) ? 'Could not be cancelled' : text}</span>
        {job.status === 'processing' && <progress aria-hidden max={100} value={job.progress} />}
      </a>
      {isRunning(job) ? (
        <IconButton icon={X} label={`Cancel ${job.title}`} onClick={() => cancel.mutate(id)} />
      ) : (
        <DeleteButton job={job} />
      )}
    </li>
  );
}
