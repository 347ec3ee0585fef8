import type { Ledger } from '../ledger.ts';
import type { JobRef, JobState, Manifest } from '../records.ts';
import { FILES, folderOf, keyOf } from '../stored/layout.ts';
import { readRecord, readStored } from '../stored/read-record.ts';
import { find } from './find.ts';

/** The job is gone for good once its manifest is. If the rest is cut short, the sweep finds a folder with no job. */
export async function remove(ledger: Ledger, job: JobRef): Promise<boolean> {
  const { store, live, queues } = ledger;
  const state = await find(ledger, job);
  if (!state) return false;
  const claim = state.manifest.idempotency?.claim;
  if (claim && (await readRecord<Manifest>(store, claim))?.id === job.id) await store.delete(claim);
  await store.delete(keyOf(job, 'manifest'));
  await live.forget(job);
  if (state.status === 'pending') await queues.withdraw(state);
  await store.deletePrefix(folderOf(job));
  return true;
}

function isKept({ upload, ending }: JobState, key: string, name: string): boolean {
  if (key === upload?.key || Object.values<string>(FILES).includes(name)) return true;
  return ending?.status === 'completed' && name.startsWith(`${ending.output.run}.`);
}

/** Removes what shards and beaten runs left in the folder of a job that has ended, or all of it if it was deleted. */
export async function tidy({ store }: Ledger, job: JobRef): Promise<void> {
  const state = await readStored(store, job);
  if (state && !state.ending) return;
  const folder = folderOf(job);
  for await (const write of store.listUnfinished(folder)) await store.abortUnfinished(write);
  if (!state) return store.deletePrefix(folder);
  await store.deletePrefix(`${folder}scratch/`);
  for await (const { key } of store.list(folder)) {
    if (!isKept(state, key, key.slice(folder.length))) await store.delete(key);
  }
}
