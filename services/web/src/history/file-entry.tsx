import type { Job } from '@tallyline/client';
import { type ReactElement, useState } from 'react';
import { jobAddress, useOpenJobId } from '../route.ts';
import { useJob } from '../service/jobs.ts';
import { scopeOf } from '../view/scope.ts';
import { questionOf } from '../view/view.ts';
import { frontOf, type Views } from './files.ts';
import { JobEntry, standing } from './job-entry.tsx';

const VIEWS_SHOWN = 5;

/** One line of the history for a file, however many views it has. They are listed under it while it is open. */
export function FileEntry({ views, onOpen }: { views: Views; onOpen: () => void }): ReactElement {
  const openId = useOpenJobId();
  const [showsAll, setShowsAll] = useState(false);
  const isOpen = views.some(({ id }) => id === openId);
  const kept = views.filter(({ id, status }) => status !== 'failed' || id === openId);
  const shown = kept.filter(({ id }, at) => showsAll || at < VIEWS_SHOWN || id === openId);
  return (
    <JobEntry id={frontOf(views).id} isOpen={isOpen} views={kept.length} onOpen={onOpen}>
      {isOpen && kept.length > 1 && (
        <ul className="views" aria-label="Views of this file">
          {shown.map((view) => (
            <ViewEntry key={view.id} listed={view} onOpen={onOpen} />
          ))}
          {shown.length < kept.length && (
            <li>
              <button type="button" className="muted" onClick={() => setShowsAll(true)}>
                Show {kept.length - shown.length} more
              </button>
            </li>
          )}
        </ul>
      )}
    </JobEntry>
  );
}

function ViewEntry({ listed, onOpen }: { listed: Job; onOpen: () => void }): ReactElement {
  const job = useJob(listed.id).data ?? listed;
  const question = (job.status === 'completed' && job.kind === 'totals' && questionOf(job)) || standing(job).text;
  const scope = scopeOf(job.options).map(({ text }) => text);
  return (
    <li>
      <a
        href={jobAddress(job.id)}
        title={[question, ...scope].join('\n')}
        aria-current={useOpenJobId() === job.id ? 'page' : undefined}
        onClick={onOpen}
      >
        <span>{question}</span>
        {scope.length > 0 && <span className="clipped muted">{scope.join(', ')}</span>}
      </a>
    </li>
  );
}
