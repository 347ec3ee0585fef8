import type { Job } from '@tallyline/client';
import { useMutation } from '@tanstack/react-query';
import { Trash2 } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { formatMoment } from '../figures/format.ts';
import { openJobId, START_ADDRESS } from '../route.ts';
import { deleteJob } from '../service/jobs.ts';
import { Button, IconButton } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Problem } from '../ui/problem.tsx';

export function DeleteButton({ job }: { job: Job }): ReactElement {
  const [asking, setAsking] = useState(false);
  const close = (): void => setAsking(false);
  const removal = useMutation({
    mutationFn: deleteJob,
    onSuccess() {
      if (openJobId() === job.id) location.replace(START_ADDRESS);
    },
  });

  return (
    <>
      <IconButton icon={Trash2} label={`Delete ${job.title}`} onClick={() => setAsking(true)} />
      {asking && (
        <Dialog title="Delete this analysis?" onClose={close}>
          <p>
            <strong>{job.title}</strong>, from {formatMoment(job.createdAt)}, will be removed with its results. This
            cannot be undone.
          </p>
          {!job.sourceJobId && (
            <p className="muted">
              The uploaded file goes too. Other analyses of it keep their results, but can no longer be changed.
            </p>
          )}
          <Problem error={removal.error} />
          <footer className="row">
            <Button onClick={close}>Keep it</Button>
            <Button look="destructive" disabled={removal.isPending} onClick={() => removal.mutate(job.id)}>
              Delete
            </Button>
          </footer>
        </Dialog>
      )}
    </>
  );
}
