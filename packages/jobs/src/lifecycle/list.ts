import { ApiError, type JobStatus } from '@tallyline/contracts';
import { batches } from '../batches.ts';
import type { JobState } from '../records.ts';
import type { Folder } from '../store/job-store.ts';
import { FILES, isJobId, tenantFolder } from '../store/keys.ts';
import type { Context } from './context.ts';
import { findWithDelivery } from './transitions.ts';

/** A filter that matches little must not make one request read a tenant's whole history. */
const MOST_EXAMINED = 2000;
const READ_AT_ONCE = 32;

export interface ListQuery {
  status?: JobStatus;
  cursor?: string;
  limit: number;
}

export interface JobPage {
  jobs: JobState[];
  nextCursor: string | null;
}

/** A listing shows whether a job has ended, which rules out many without reading them. */
function mayMatch({ files }: Folder, status?: JobStatus): boolean {
  const wantsEnded = status !== 'pending' && status !== 'processing';
  return files.has(FILES.manifest) && (!status || files.has(FILES.ending) === wantsEnded);
}

/** Jobs are listed from the store, so the list is complete whatever Redis has lost. */
export async function list(context: Context, tenant: string, { status, cursor, limit }: ListQuery): Promise<JobPage> {
  if (cursor && !isJobId(cursor)) throw new ApiError('INVALID_REQUEST', 'cursor must be the nextCursor of a page.');
  const prefix = tenantFolder(tenant);
  // "0" is the character after "/", so this is past every key in the cursor's folder.
  const folders = context.store.folders(prefix, cursor ? `${prefix}${cursor}0` : undefined);
  const jobs: JobState[] = [];
  let examined = 0;
  let last = '';
  for await (const batch of batches(folders, Math.min(limit + 1, READ_AT_ONCE))) {
    const states = await Promise.all(
      batch.map((folder) => (mayMatch(folder, status) ? findWithDelivery(context, folder.job) : undefined)),
    );
    for (const [index, { job }] of batch.entries()) {
      const state = states[index];
      const matches = state && (!status || state.status === status);
      if (examined++ === MOST_EXAMINED || (matches && jobs.length === limit)) return { jobs, nextCursor: last };
      if (matches) jobs.push(state);
      last = job.id;
    }
  }
  return { jobs, nextCursor: null };
}
