import { resumableFolder } from '@tallyline/storage/resumable';
import type { Ledger } from '../ledger.ts';
import type { JobRef, Manifest } from '../records.ts';
import { folderOf, keyOf } from '../stored/layout.ts';
import { readRecord } from '../stored/read-record.ts';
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
  const { origin } = state.manifest;
  if (origin?.kind === 'resumable')
    await store.deletePrefix(resumableFolder({ tenant: job.tenant, id: origin.uploadId }));
  return true;
}
