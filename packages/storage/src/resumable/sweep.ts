import pMap from 'p-map';
import { isStoreDamaged } from '../errors.ts';
import type { ObjectStore } from '../store.ts';
import { EXPIRY_MS, folderOf, RESUMABLE_PREFIX, type ResumableRef, readRecord, uploadAt } from './record.ts';

/** Lets a request that began just before an upload expired store its first piece. */
const MARGIN_MS = 60 * 60 * 1000;
const UPLOADS_AT_ONCE = 32;

/** The state of an upload's job. It is `waiting` until a processor has joined the upload's pieces. */
export type JobStage = 'waiting' | 'past' | 'deleted';

type ListedUpload = ResumableRef & { activeAt: number };

/** Removes uploads that have expired, and those whose job was deleted. Safe to run from many replicas at once. */
export async function sweepResumable(
  store: ObjectStore,
  stageOf: (tenant: string, jobId: string) => Promise<JobStage>,
  now = Date.now(),
): Promise<void> {
  async function sweepUpload({ activeAt, ...upload }: ListedUpload): Promise<void> {
    // An upload whose record is damaged just expires.
    const record = await readRecord(store, upload).catch((error) =>
      isStoreDamaged(error) ? undefined : Promise.reject(error),
    );
    const jobId = record?.jobId;
    const stage = jobId && (await stageOf(upload.tenant, jobId));
    const expired = now - activeAt > EXPIRY_MS + MARGIN_MS;
    if (stage === 'deleted' || (expired && stage !== 'waiting')) await store.deletePrefix(folderOf(upload));
  }
  await pMap(uploads(store), sweepUpload, { concurrency: UPLOADS_AT_ONCE });
}

async function* uploads(store: ObjectStore): AsyncGenerator<ListedUpload> {
  let current: ListedUpload | undefined;
  for await (const { key, modifiedAt } of store.list(RESUMABLE_PREFIX)) {
    const { tenant, id } = uploadAt(key);
    if (current?.tenant !== tenant || current.id !== id) {
      if (current) yield current;
      current = { tenant, id, activeAt: 0 };
    }
    current.activeAt = Math.max(current.activeAt, modifiedAt);
  }
  if (current) yield current;
}
