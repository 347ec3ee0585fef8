import type { Job } from '@tallyline/client';
import { useMutation } from '@tanstack/react-query';
import { Ban, CircleAlert, CircleCheck, CircleHelp, Clock, LoaderCircle, type LucideIcon, X } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import { counted, formatExact, formatMoment } from '../figures/format.ts';
import { jobAddress } from '../route.ts';
import { cancelJob, isRunning, useJob } from '../service/jobs.ts';
import { IconButton } from '../ui/button.tsx';
import { measuresOf, questionOf } from '../view/view.ts';
import { DeleteButton } from './delete-button.tsx';

/** A figure stands alone only where it is a plain total of the whole file, in one currency. */
function outcomeOf(job: Job): string {
  if (job.kind === 'rows') return 'List of rows';
  const { totalExact = '0', currencies, rowsFiltered } = job.metrics ?? {};
  if (currencies || measuresOf(job)[0]?.function !== 'sum') return questionOf(job) ?? 'Done';
  return `Total ${formatExact(totalExact)}${rowsFiltered ? ', filtered' : ''}`;
}

export function standing(job: Job): { icon: LucideIcon; look: string; text: string } {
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
    case 'completed':
      return { icon: CircleCheck, look: 'good', text: outcomeOf(job) };
  }
}

interface Props {
  id: string;
  isOpen?: boolean;
  /** How many views its file has. */
  views?: number;
  onOpen?: () => void;
  /** What is listed under it. */
  children?: ReactNode;
}

export function JobEntry({ id, isOpen, views = 1, onOpen, children }: Props): ReactElement | null {
  const { data: job } = useJob(id);
  const cancel = useMutation({ mutationFn: cancelJob });
  if (!job) return null;
  const { icon: Icon, look, text: own } = standing(job);
  const text = views > 1 && !isRunning(job) ? counted(views, 'view') : own;

  return (
    <li>
      <div className="entry">
        <a
          href={jobAddress(id)}
          title={`${job.title}\n${formatMoment(job.createdAt)}`}
          aria-current={isOpen || undefined}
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
      </div>
      {children}
    </li>
  );
}
