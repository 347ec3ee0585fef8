import type { Job, Preview } from '@tallyline/client';
import { keepPreviousData, type UseQueryResult, useQuery } from '@tanstack/react-query';
import { service } from './connection.ts';
import { isRunning } from './jobs.ts';

/** While that of a new view is on its way, the last view's keeps the menus filled. */
export function usePreview(job: Job): UseQueryResult<Preview> {
  return useQuery({
    queryKey: ['preview', job.id],
    queryFn: ({ signal }) => service().preview(job.id, { signal }),
    // A file that is still being fetched from a link has none yet.
    enabled: job.sourceJobId !== undefined || !isRunning(job),
    placeholderData: keepPreviousData,
  });
}
