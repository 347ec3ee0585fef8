import type { Job } from '@tallyline/client';
import { useMutation } from '@tanstack/react-query';
import { Clock, Sigma } from 'lucide-react';
import type { ReactElement } from 'react';
import { cancelJob } from '../service/jobs.ts';
import { Button } from '../ui/button.tsx';
import { Problem } from '../ui/problem.tsx';
import { State } from '../ui/state.tsx';

export function Running({ job }: { job: Job }): ReactElement {
  const cancel = useMutation({ mutationFn: cancelJob });
  const waiting = job.status === 'pending';
  return (
    <State
      icon={waiting ? Clock : Sigma}
      title={waiting ? 'Waiting its turn' : `Adding up, ${Math.floor(job.progress)}%`}
    >
      <progress aria-label="Progress" max={100} value={job.progress} />
      <p>You can close this page. The work carries on, and the result will be in your history.</p>
      <Button disabled={cancel.isPending} onClick={() => cancel.mutate(job.id)}>
        Cancel
      </Button>
      <Problem error={cancel.error} />
    </State>
  );
}
