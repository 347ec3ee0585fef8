import type { ObjectStore } from '@tallyline/storage';
import {
  type Delivery,
  type Ending,
  FORMAT,
  type JobRef,
  type JobState,
  type Manifest,
  type Upload,
} from '../records.ts';
import { keyOf } from './layout.ts';

export async function readRecord<Record>(store: ObjectStore, key: string): Promise<Record | undefined> {
  const body = await store.get(key);
  if (!body) return undefined;
  const record = JSON.parse(body.toString());
  if (record.format > FORMAT) {
    throw new Error(`${key} has format ${record.format}, and this release reads up to ${FORMAT}. Upgrade Tallyline.`);
  }
  return record;
}

/** The job as the store has it. The store does not know whether an unfinished job is running. */
export async function readStored(store: ObjectStore, job: JobRef): Promise<JobState | undefined> {
  const [manifest, ending] = await Promise.all([
    readRecord<Manifest>(store, keyOf(job, 'manifest')),
    readRecord<Ending>(store, keyOf(job, 'ending')),
  ]);
  if (!manifest) return undefined;
  const upload = manifest.upload ?? (await readImported(store, job));
  return { manifest, upload, ending, status: ending?.status ?? 'pending', progress: ending?.progress ?? 0 };
}

export async function readImported(store: ObjectStore, job: JobRef): Promise<Upload | undefined> {
  return (await readRecord<{ upload: Upload }>(store, keyOf(job, 'imported')))?.upload;
}

export async function readDelivery(store: ObjectStore, job: JobRef): Promise<Delivery | undefined> {
  return (await readRecord<{ delivery: Delivery }>(store, keyOf(job, 'delivery')))?.delivery;
}
