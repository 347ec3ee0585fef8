import {
  isStoreDamaged,
  type ObjectStore,
  StoreDamagedError,
  type StoredObject,
  verifyObject,
} from '@tallyline/storage';
import { FORMAT, type JobRef, type JobState, type Manifest, type Outcome, type Part } from '../records.ts';
import { readFiles } from './file-list.ts';
import { createdAtOf, outputKey } from './keys.ts';

// What is known of a job's objects, and what becomes of a job when one is missing, cut or altered.

export const damagedOutcome = (id: string, { message }: Error): Outcome => ({
  status: 'failed',
  errorCode: 'STORE_DAMAGED',
  error: `${message}. Delete job ${id} and upload its file again.`,
});

/**
 * The state of a job whose own records are damaged. It is shown as failed, so it can be listed and deleted like any
 * other. This ending is never stored: if the record is restored from a backup, the job is whole again.
 */
export function damagedState({ tenant, id }: JobRef, error: Error, manifest?: Manifest): JobState {
  const createdAt = createdAtOf(id);
  const standIn = { format: FORMAT, tenant, id, createdAt, requestId: '', baseUrl: '', options: {} };
  return {
    manifest: manifest ?? { ...standIn, title: 'Damaged job', kind: 'totals' },
    status: 'failed',
    progress: 0,
    ending: { format: FORMAT, endedAt: createdAt, progress: 0, isStandIn: true, ...damagedOutcome(id, error) },
  };
}

/** Gives a `StoreDamagedError` as a value, and throws any other error on. */
export function damageOnly(error: unknown): Error {
  if (isStoreDamaged(error)) return error as Error;
  throw error;
}

/** One of a completed job's CSV files. Format 1 recorded no size for it, so there the store's word is taken. */
export async function csvOf(
  store: ObjectStore,
  { manifest, ending }: JobState,
  part: Part,
): Promise<StoredObject | undefined> {
  if (ending?.status !== 'completed' || !ending.output.parts.includes(part)) return undefined;
  const key = outputKey(manifest, ending.output.run, part);
  const object = ending.output.objects?.[part] ?? (await store.stat(key));
  if (!object) throw new StoreDamagedError(key, 'is missing');
  return object;
}

export function tableOf({ manifest, ending }: JobState): StoredObject | undefined {
  if (ending?.status !== 'completed') return undefined;
  const { objects, run, tableBytes } = ending.output;
  return objects?.table ?? { key: outputKey(manifest, run, 'table'), size: tableBytes };
}

/** Reads all that a job has stored, and gives the first damage that it finds. */
export async function findDamage(store: ObjectStore, state: JobState): Promise<string | undefined> {
  const { manifest, upload, ending } = state;
  if (ending?.status === 'failed' && ending.isStandIn) return ending.error;
  try {
    const parts = ending?.status === 'completed' ? ending.output.parts : [];
    const csvs = await Promise.all(parts.map((part) => csvOf(store, state, part)));
    // A report's upload is its source's, and is verified with that job.
    for (const object of [manifest.sourceJobId ? undefined : upload, tableOf(state), ...csvs]) {
      if (object) await verifyObject(store, object);
    }
    for (const file of upload?.files && !manifest.sourceJobId ? await readFiles(store, manifest, upload) : []) {
      if (file.ownerId === manifest.id) await verifyObject(store, file.upload);
    }
  } catch (error) {
    return damageOnly(error).message;
  }
}
