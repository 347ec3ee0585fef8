import type { ObjectStore } from '@tallyline/storage';
import { checkFormat } from '../format.ts';
import type { Delivery, Ending, JobRef, JobState, Manifest, Upload } from '../records.ts';
import { keyOf } from './layout.ts';

export async function readRecord<Record>(store: ObjectStore, key: string): Promise<Record | undefined> {
  const body = await store.get(key);
  return body && checkFormat(JSON.parse(body.toString()));
}

/**
 * Several requests with one key may each write the manifest, and a slow one can land after the job has been deleted.
 * It then stands alone, with neither the claim nor the upload that were stored before the job existed.
 */
async function isGhost(store: ObjectStore, manifest: Manifest): Promise<boolean> {
  const { id, idempotency } = manifest;
  if (!idempotency || (await readRecord<Manifest>(store, idempotency.claim))?.id === id) return false;
  return !(await store.stat(keyOf(manifest, 'upload')));
}

/** The job as the store has it. The store does not know whether an unfinished job is running. */
export async function readStored(store: ObjectStore, job: JobRef): Promise<JobState | undefined> {
  const [manifest, ending] = await Promise.all([
    readRecord<Manifest>(store, keyOf(job, 'manifest')),
    readRecord<Ending>(store, keyOf(job, 'ending')),
  ]);
  if (!manifest || (!ending && (await isGhost(store, manifest)))) return undefined;
  const upload = manifest.upload ?? (await readImported(store, job));
  return { manifest, upload, ending, status: ending?.status ?? 'pending', progress: ending?.progress ?? 0 };
}

export async function readImported(store: ObjectStore, job: JobRef): Promise<Upload | undefined> {
  const record = await readRecord<{ format: number; upload: Upload }>(store, keyOf(job, 'imported'));
  return record && { ...record.upload, format: record.format };
}

export async function readDelivery(store: ObjectStore, job: JobRef): Promise<Delivery | undefined> {
  return (await readRecord<{ delivery: Delivery }>(store, keyOf(job, 'delivery')))?.delivery;
}
