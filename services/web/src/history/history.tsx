import type { Job, JobList } from '@tallyline/client';
import { useInfiniteQuery } from '@tanstack/react-query';
import { Fragment, type ReactElement, useState } from 'react';
import { counted } from '../figures/format.ts';
import { isValueList } from '../service/column-values.ts';
import { service } from '../service/connection.ts';
import { HISTORY_KEY, remember } from '../service/jobs.ts';
import { useStore } from '../store.ts';
import { Button } from '../ui/button.tsx';
import { Loading } from '../ui/loading.tsx';
import { Problem } from '../ui/problem.tsx';
import { UploadEntry } from '../uploads/upload-entry.tsx';
import { uploads } from '../uploads/uploads.ts';
import { fileIdOf } from '../view/view.ts';
import { FileEntry } from './file-entry.tsx';
import { filesByDay, frontOf } from './files.ts';
import { Together } from './together.tsx';

const FILES_ON_A_PAGE = 20;
const MOST_REQUESTS = 4;

/** Reads on past a file's many views, so that they do not push the other files off the page. */
async function fetchPage(from: string | undefined): Promise<JobList> {
  const jobs: Job[] = [];
  for (let cursor = from, request = 1; ; request++) {
    const page = await service().jobs({ cursor, limit: request === 1 ? FILES_ON_A_PAGE : 100 });
    jobs.push(...page.jobs.filter((job) => !isValueList(job)).map(remember));
    const isFull = new Set(jobs.map(fileIdOf)).size >= FILES_ON_A_PAGE || request === MOST_REQUESTS;
    if (isFull || page.nextCursor === null) return { jobs, nextCursor: page.nextCursor };
    cursor = page.nextCursor;
  }
}

export function History({ onOpen }: { onOpen: () => void }): ReactElement {
  const unsent = useStore(uploads).filter((upload) => !upload.jobId);
  /** The files that are ticked, while the reader is choosing some to combine. */
  const [ticked, setTicked] = useState<string[]>();
  const history = useInfiniteQuery({
    queryKey: HISTORY_KEY,
    // Colleagues add jobs too: look again whenever the reader comes back to this tab.
    staleTime: 0,
    initialPageParam: undefined as string | undefined,
    queryFn: ({ pageParam }) => fetchPage(pageParam),
    getNextPageParam: (page) => page.nextCursor,
  });
  const jobs = history.data?.pages.flatMap((page) => page.jobs);
  const days = filesByDay(jobs ?? []);
  const fronts = days.flatMap(([, files]) => files.map(frontOf));
  const chosen = fronts.filter((job) => ticked?.includes(fileIdOf(job))).reverse();

  const tickBox = (job: Job, id: string): ReactElement => (
    <li key={id} className="entry">
      <label>
        <input
          type="checkbox"
          checked={ticked?.includes(id)}
          onChange={({ target }) =>
            setTicked((old = []) => (target.checked ? [...old, id] : old.filter((one) => one !== id)))
          }
        />
        <span className="clipped">{job.title}</span>
      </label>
    </li>
  );

  return (
    <>
      <nav className="history" aria-label="History">
        {unsent.length > 0 && (
          <ul>
            {unsent.map((upload) => (
              <UploadEntry key={upload.key} upload={upload} />
            ))}
          </ul>
        )}
        {days.map(([day, files], at) => (
          <Fragment key={day}>
            <div className="day row spread">
              <h2 className="muted">{day}</h2>
              {at === 0 && (ticked || fronts.length > 1) && (
                <button type="button" className="link" onClick={() => setTicked(ticked ? undefined : [])}>
                  {ticked ? 'Stop combining' : 'Combine files'}
                </button>
              )}
            </div>
            <ul>
              {files.map((views) =>
                ticked ? (
                  tickBox(frontOf(views), fileIdOf(views[0]))
                ) : (
                  <FileEntry key={fileIdOf(views[0])} views={views} onOpen={onOpen} />
                ),
              )}
            </ul>
          </Fragment>
        ))}
        {history.isPending && <Loading what="the history" />}
        {jobs?.length === 0 && unsent.length === 0 && <p className="nothing">Files you add up will be kept here.</p>}
        <Problem error={history.error} onRetry={history.refetch} />
        {history.hasNextPage && <Button onClick={() => history.fetchNextPage()}>Show older</Button>}
      </nav>
      {ticked && (
        <div className="combining">
          <output className="muted">
            {chosen.length < 2 ? 'Tick two or more files.' : `${counted(chosen.length, 'file')} ticked`}
          </output>
          <Together ids={chosen.map(({ id }) => id)} onStarted={() => setTicked(undefined)} />
        </div>
      )}
    </>
  );
}
