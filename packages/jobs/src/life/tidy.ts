import type { ObjectInfo, ObjectStore } from '@tallyline/storage';
import { batches } from '../batches.ts';
import type { Ledger } from '../ledger.ts';
import type { JobRef, JobState } from '../records.ts';
import { FILES, folderOf } from '../stored/layout.ts';
import { readStored } from '../stored/read-record.ts';

const RECORDS = new Set<string>(Object.values(FILES));

function isNeeded({ manifest, upload, ending }: JobState, key: string): boolean {
  const name = key.slice(folderOf(manifest).length);
  if (RECORDS.has(name) || key === upload?.key) return true;
  return ending?.status === 'completed' && name.startsWith(`${ending.output.run}.`);
}

/** Of the objects of a job that has ended, removes those that shards and beaten runs left. */
export async function removeLeftovers(
  store: ObjectStore,
  state: JobState,
  objects: Iterable<ObjectInfo> | AsyncIterable<ObjectInfo>,
): Promise<void> {
  for await (const batch of batches(objects, 32)) {
    await Promise.all(batch.filter(({ key }) => !isNeeded(state, key)).map(({ key }) => store.delete(key)));
  }
}

/** Clears up after work on a job that has ended or been deleted. A job that is neither is left alone. */
export async function tidy({ store }: Ledger, job: JobRef): Promise<void> {
  const state = await readStored(store, job);
  if (state && !state.ending) return;
  const folder = folderOf(job);
  for await (const write of store.listUnfinished(folder)) await store.abortUnfinished(write);
  if (!state) return store.deletePrefix(folder);
  await store.deletePrefix(`${folder}scratch/`);
  await removeLeftovers(store, state, store.list(folder));
}
