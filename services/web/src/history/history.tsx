import { useInfiniteQuery } from '@tanstack/react-query';
import { Fragment, type ReactElement } from 'react';
import { service } from '../service/connection.ts';
import { HISTORY_KEY, remember } from '../service/jobs.ts';
import { useStore } from '../store.ts';
import { Button } from '../ui/button.tsx';
import { Loading } from '../ui/loading.tsx';
import { Problem } from '../ui/problem.tsx';
import { UploadEntry } from '../uploads/upload-entry.tsx';
import { uploads } from '../uploads/uploads.ts';
import { idsByDay } from './days.ts';
import { JobEntry } from './job-entry.tsx';

const PAGE_SIZE = 20;

export function History({ onOpen }: { onOpen: () => void }): ReactElement {
  const unsent = useStore(uploads).filter((upload) => !upload.jobId);
  const history = useInfiniteQuery({
    queryKey: HISTORY_KEY,
    // Colleagues add jobs too: look again whenever the reader comes back to this tab.
    staleTime: 0,
    initialPageParam: undefined as string | undefined,
    async queryFn({ pageParam: cursor }) {
      const { jobs, nextCursor } = await service().jobs({ cursor, limit: PAGE_SIZE });
      return { jobs: jobs.map(remember), nextCursor };
    },
    getNextPageParam: (page) => page.nextCursor,
  });
  const jobs = history.data?.pages.flatMap((page) => page.jobs);

  return (
    <nav className="history" aria-label="History">
      {unsent.length > 0 && (
        <ul>
          {unsent.map((upload) => (
            <UploadEntry key={upload.key} upload={upload} />
          ))}
        </ul>
      )}
      {idsByDay(jobs ?? []).map(([day, ids]) => (
        <Fragment key={day}>
          <h2 className="muted">{day}</h2>
          <ul>
            {ids.map((id) => (
              <JobEntry key={id} id={id} onOpen={onOpen} />
            ))}
          </ul>
        </Fragment>
      ))}
      {history.isPending && <Loading what="the history" />}
      {jobs?.length === 0 && unsent.length === 0 && <p className="nothing">Files you add up will be kept here.</p>}
      <Problem error={history.error} onRetry={history.refetch} />
      {history.hasNextPage && <Button onClick={() => history.fetchNextPage()}>Show older</Button>}
    </nav>
  );
}
