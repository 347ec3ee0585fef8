import { ApiError } from '@tallyline/contracts';
import { batches } from '../batches.ts';
import type { Jobs, ListQuery } from '../jobs.ts';
import type { Ledger } from '../ledger.ts';
import type { JobState } from '../records.ts';
import { isJobId } from '../stored/job-id.ts';
import { FILES, tenantFolder } from '../stored/layout.ts';
import { type Folder, walk } from '../stored/walk.ts';
import { findWithDelivery } from './find.ts';

/** A filter that matches little must not make one request read a tenant's whole history. */
const MOST_EXAMINED = 2000;
const READ_AT_ONCE = 32;

function mayMatch({ files }: Folder, status: ListQuery['status']): boolean {
  const wantsEnded = status !== 'pending' && status !== 'processing';
  return files.has(FILES.manifest) && (!status || files.has(FILES.ending) === wantsEnded);
}

/** Listed from the store, so the list is whole whatever Redis has lost. */
export async function list(
  ledger: Ledger,
  tenant: string,
  { status, cursor, limit }: ListQuery,
): ReturnType<Jobs['list']> {
  if (cursor && !isJobId(cursor)) throw new ApiError('INVALID_REQUEST', 'cursor must be the nextCursor of a page.');
  const prefix = tenantFolder(tenant);
  // "0" is the character after "/", so this is past every key in the cursor's folder.
  const folders = walk(ledger.store, prefix, cursor ? `${prefix}${cursor}0` : undefined);
  const jobs: JobState[] = [];
  let examined = 0;
  let last = '';
  for await (const batch of batches(folders, Math.min(limit + 1, READ_AT_ONCE))) {
    const states = await Promise.all(
      batch.map((folder) => (mayMatch(folder, status) ? findWithDelivery(ledger, folder.job) : undefined)),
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
