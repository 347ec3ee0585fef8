import { ApiError, type JobStatus } from '@tallyline/contracts';
import { batches } from '../batches.ts';
import type { JobState } from '../records.ts';
import { hasRun, isRestored } from '../redis/lease.ts';
import type { Folder } from '../store/job-store.ts';
import { createdAtOf, FILES, isIndexed, isJobId, tenantFolder, timePrefix } from '../store/keys.ts';
import type { Context } from './context.ts';
import { findWithDelivery } from './transitions.ts';

/*
 * Ids sort newest first, so a page, and a range of dates, is a range of ids. The candidates in that range come from:
 *
 *   pending, processing     Redis's set of unfinished jobs
 *   failed, cancelled       the store's index of each
 *   completed, or any       a listing of the tenant's folders. This also stands in for the other two until the chores
 *                           have rebuilt them, so the list is complete whatever Redis has lost
 *
 * Each candidate's own state then decides, so an entry that is out of date does no harm.
 */

/** A filter that matches little must not make one request read a tenant's whole history. */
const MOST_EXAMINED = 2000;
const READ_AT_ONCE = 32;

export interface ListFilter {
  statuses?: JobStatus[];
  /** The first and last millisecond of `createdAt`. */
  from?: number;
  to?: number;
}

export interface ListQuery extends ListFilter {
  cursor?: string;
  limit: number;
}

export interface JobPage {
  jobs: JobState[];
  nextCursor: string | null;
}

interface Candidate {
  id: string;
  /** False if the listing alone rules the job out, which saves reading it. */
  mayMatch: boolean;
}

export const matches = ({ status, manifest }: JobState, { statuses, from = 0, to = Infinity }: ListFilter): boolean =>
  (!statuses || statuses.includes(status)) && manifest.createdAt >= from && manifest.createdAt <= to;

export async function list(context: Context, tenant: string, query: ListQuery): Promise<JobPage> {
  const { statuses, cursor, limit, from = 0, to } = query;
  if (cursor && !isJobId(cursor)) throw new ApiError('INVALID_REQUEST', 'cursor must be the nextCursor of a page.');
  // "0" is the character after "/", so the first is past every key in the cursor's folder.
  const bounds = [cursor ? `${cursor}0` : '', to === undefined ? '' : timePrefix(to)];
  const after = bounds.sort().at(-1) ?? '';
  const candidates =
    (await fromIndexes(context, tenant, after, statuses)) ?? fromFolders(context, tenant, after, statuses);

  const jobs: JobState[] = [];
  let examined = 0;
  let last = '';
  for await (const batch of batches(candidates, Math.min(limit + 1, READ_AT_ONCE))) {
    const inRange = batch.filter(({ id }) => createdAtOf(id) >= from);
    const states = await Promise.all(
      inRange.map(({ id, mayMatch }) => (mayMatch ? findWithDelivery(context, { tenant, id }) : undefined)),
    );
    for (const [index, { id }] of inRange.entries()) {
      const state = states[index];
      const isMatch = state && matches(state, query);
      if (examined++ === MOST_EXAMINED || (isMatch && jobs.length === limit)) return { jobs, nextCursor: last };
      if (isMatch) jobs.push(state);
      last = id;
    }
    if (inRange.length < batch.length) break;
  }
  return { jobs, nextCursor: null };
}

async function* fromFolders(
  context: Context,
  tenant: string,
  after: string,
  statuses?: JobStatus[],
): AsyncGenerator<Candidate> {
  const prefix = tenantFolder(tenant);
  for await (const { job, files } of context.store.folders(prefix, after ? prefix + after : undefined)) {
    const mayMatch = files.has(FILES.manifest) && (statuses?.some((status) => mayHave(files, status)) ?? true);
    yield { id: job.id, mayMatch };
  }
}

/** A damaged record makes a job `failed` whatever its folder holds. */
const mayHave = (files: Folder['files'], status: JobStatus): boolean =>
  status === 'failed' || files.has(FILES.ending) === (status === 'completed' || status === 'cancelled');

/** `undefined` if the indexes cannot answer for these statuses. */
async function fromIndexes(
  { connection, cache, store }: Context,
  tenant: string,
  after: string,
  statuses?: JobStatus[],
): Promise<AsyncIterable<Candidate> | undefined> {
  if (!statuses || statuses.includes('completed')) return undefined;
  const [ended, unfinished] = [statuses.filter(isIndexed), statuses.filter((status) => !isIndexed(status))];
  // The first sweep indexes the jobs that an earlier release ended.
  if (ended.length > 0 && !(await hasRun(connection, 'sweep'))) return undefined;
  if (unfinished.length > 0 && !(await isRestored(connection))) return undefined;
  // A job enters an index before it leaves this set, so one that ends between the two reads is not missed.
  const ids = unfinished.length > 0 ? await cache.unfinishedOf(tenant, unfinished) : [];
  const sorted = ids.filter((id) => id > after).sort();
  return union([sorted.values(), ...ended.map((status) => store.indexed(tenant, status, after))]);
}

/** Merges ascending runs of ids, and gives each id once. */
async function* union(runs: (Iterator<string> | AsyncIterator<string>)[]): AsyncGenerator<Candidate> {
  const next = async (run: (typeof runs)[number]): Promise<string | undefined> => (await run.next()).value;
  for (let heads = await Promise.all(runs.map(next)); ; ) {
    const [id] = heads.filter((head) => head !== undefined).sort();
    if (id === undefined) return;
    yield { id, mayMatch: true };
    heads = await Promise.all(runs.map((run, at) => (heads[at] === id ? next(run) : heads[at])));
  }
}
