import type { Job } from '@tallyline/client';
import { useMutation } from '@tanstack/react-query';
import { Trash2 } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { openJobId, START_ADDRESS } from '../route.ts';
import { deleteFile, knownJobs } from '../service/jobs.ts';
import { Button, IconButton } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Problem } from '../ui/problem.tsx';
import { fileIdOf } from '../view/view.ts';

export function DeleteButton({ job }: { job: Job }): ReactElement {
  const [asking, setAsking] = useState(false);
  const close = (): void => setAsking(false);
  const removal = useMutation({
    async mutationFn() {
      const open = knownJobs().find(({ id }) => id === openJobId());
      if (open && fileIdOf(open) === fileIdOf(job)) location.replace(START_ADDRESS);
      await deleteFile(fileIdOf(job));
    },
  });

  return (
    <>
      <IconButton icon={Trash2} label={`Delete ${job.title}`} onClick={() => setAsking(true)} />
      {asking && (
        <Dialog title="Delete this file?" onClose={close}>
          <p>
            <strong>{job.title}</strong> will be removed, with every view of it. This cannot be undone.
          </p>
          <p className="muted">A total over it and other files keeps its result, but can no longer be changed.</p>
          <Problem error={removal.error} />
          <footer className="row">
            <Button onClick={close}>Keep it</Button>
            <Button look="destructive" disabled={removal.isPending} onClick={() => removal.mutate()}>
              Delete
            </Button>
          </footer>
        </Dialog>
      )}
    </>
  );
}
