import { ApiError } from '@tallyline/contracts';
import {
  checksumsKey,
  isStoreDamaged,
  type ObjectInfo,
  type ObjectStore,
  type StoredObject,
  seal,
  unseal,
} from '@tallyline/storage';
import { batches } from '../batches.ts';
import type { Delivery, Ending, JobRef, JobState, Manifest, Upload } from '../records.ts';
import { checkFormat, FORMAT } from '../records.ts';
import { damagedState, damageOnly } from './integrity.ts';
import {
  claimFolder,
  FILES,
  FORM_FILES,
  folderOf,
  type IndexedStatus,
  indexKey,
  isIndexed,
  isJobId,
  keyOf,
  refOf,
} from './keys.ts';

const FIXED_NAMES = new Set<string>(Object.values(FILES));

/** A job's objects as a listing shows them, without reading any. */
export interface Folder {
  job: JobRef;
  /** By name within the folder. */
  files: Map<string, ObjectInfo>;
}

const UNCOUNTED = /^(scratch\/|webhook\.|imported\.json$)|\.sums$/;

/** What a folder counts towards its tenant's stored bytes: its uploads, results, manifest and ending. */
export function bytesIn(files: Folder['files']): number {
  const counted = [...files].filter(([name]) => !UNCOUNTED.test(name));
  return counted.reduce((bytes, [, { size }]) => bytes + size, 0);
}

/** What a record adds to its tenant's stored bytes, with those of the objects that it owns. */
export const storedBytesOf = (record: Manifest | Ending, objects: Omit<StoredObject, 'key'>[]): number =>
  objects.reduce(
    (bytes, { size, inline }) => bytes + (inline === undefined ? size : 0),
    Buffer.byteLength(seal(record)),
  );

/** Reads and writes jobs' records in the object store, which is the source of truth. */
export class JobStore {
  readonly objects: ObjectStore;

  constructor(objects: ObjectStore) {
    this.objects = objects;
  }

  /** The store does not record whether an unfinished job is running, so such a job is always `pending` here. */
  async read(job: JobRef): Promise<JobState | undefined> {
    const [manifest, ending] = await Promise.all([
      this.#read<Manifest>(keyOf(job, 'manifest')).catch(damageOnly),
      this.#read<Ending>(keyOf(job, 'ending')).catch(damageOnly),
    ]);
    if (manifest instanceof Error) return damagedState(job, manifest);
    if (!manifest || (!ending && (await this.#isOfDeletedJob(manifest)))) return undefined;
    const upload = manifest.upload ?? (await this.readImported(job).catch(damageOnly));
    if (upload instanceof Error) return damagedState(job, upload, manifest);
    if (ending instanceof Error) return { ...damagedState(job, ending, manifest), upload };
    return { manifest, upload, ending, status: ending?.status ?? 'pending', progress: ending?.progress ?? 0 };
  }

  async has(job: JobRef, file: keyof typeof FILES): Promise<boolean> {
    return (await this.objects.stat(keyOf(job, file))) !== undefined;
  }

  /** Runs a read of a job's objects. If one is missing because the job has just been deleted, that is no damage. */
  async whileItExists<Value>(job: JobRef, read: () => Promise<Value>): Promise<Value> {
    try {
      return await read();
    } catch (error) {
      if (!isStoreDamaged(error) || (await this.has(job, 'manifest'))) throw error;
      throw new ApiError('JOB_NOT_FOUND', 'The job was deleted while its result was being read.');
    }
  }

  async putManifest(manifest: Manifest): Promise<void> {
    // This empty marker lets recovery see from a listing alone which jobs owe a webhook.
    if (manifest.options.callbackUrl) await this.objects.put(keyOf(manifest, 'webhookDue'), '');
    await this.objects.put(keyOf(manifest, 'manifest'), seal(manifest));
  }

  /** Writes the ending unless the job has one. Gives the ending that stands, or `undefined` if that has been deleted. */
  async createEnding(job: JobRef, ending: Ending): Promise<Ending | undefined> {
    const key = keyOf(job, 'ending');
    if (await this.objects.create(key, seal(ending))) return ending;
    return this.#read<Ending>(key).catch((error) => damagedState(job, damageOnly(error)).ending);
  }

  /** A claim reserves an idempotency key. It is a copy of the manifest of the job that has the key. */
  readClaim(key: string): Promise<Manifest | undefined> {
    return this.#read(key);
  }

  /** Writes the claim unless there is one. Gives the claim that stands, or `undefined` if that has been deleted. */
  async createClaim(key: string, manifest: Manifest): Promise<Manifest | undefined> {
    return (await this.objects.create(key, seal(manifest))) ? manifest : this.#read(key);
  }

  /** True for a job that was made with an idempotency key, if that key is now free or another job's. */
  async hasLostClaim({ id, idempotency }: Manifest): Promise<boolean> {
    if (!idempotency) return false;
    const claim = await this.readClaim(idempotency.claim).catch(damageOnly);
    return !(claim instanceof Error) && claim?.id !== id;
  }

  /** Frees a job's idempotency key. A damaged manifest cannot name its claim, so then all the tenant's are searched. */
  async deleteClaim({ manifest, ending }: JobState): Promise<void> {
    const { tenant, id, idempotency } = manifest;
    if (idempotency) return (await this.hasLostClaim(manifest)) ? undefined : this.objects.delete(idempotency.claim);
    if (!ending?.isStandIn) return;
    const deleteIfOwn = async ({ key }: ObjectInfo): Promise<void> => {
      if ((await this.objects.get(key))?.includes(`"id":"${id}"`)) await this.objects.delete(key);
    };
    for await (const claims of batches(this.objects.list(claimFolder(tenant))))
      await Promise.all(claims.map(deleteIfOwn));
  }

  async readImported(job: JobRef): Promise<Upload | undefined> {
    const record = await this.#read<{ format: number; upload: Upload }>(keyOf(job, 'imported'));
    return record && { ...record.upload, format: record.format };
  }

  /** Of several runs of an import, the first to get here is recorded, and is given `true`. */
  createImported(job: JobRef, upload: Upload): Promise<boolean> {
    return this.objects.create(keyOf(job, 'imported'), seal({ format: FORMAT, upload }));
  }

  async readDelivery(job: JobRef): Promise<Delivery | undefined> {
    const record = await this.#read<{ delivery: Delivery }>(keyOf(job, 'delivery')).catch(damageOnly);
    if (!(record instanceof Error)) return record?.delivery;
    // A webhook that is still owed starts its attempts again.
    return (await this.has(job, 'webhookDue'))
      ? undefined
      : { state: 'failed', attempts: 0, lastError: record.message };
  }

  async putDelivery(job: JobRef, delivery: Delivery): Promise<void> {
    await this.objects.put(keyOf(job, 'delivery'), seal({ format: FORMAT, delivery }));
  }

  /** The job folders under a prefix, each tenant's newest first. Other objects are passed over. */
  async *folders(prefix: string, after?: string): AsyncGenerator<Folder> {
    let folder: Folder | undefined;
    let current = '';
    for await (const object of this.objects.list(prefix, { after })) {
      const [, tenant, id = '', ...name] = object.key.split('/');
      if (!isJobId(id)) continue;
      const path = `${tenant}/${id}`;
      if (!folder || path !== current) {
        if (folder) yield folder;
        folder = { job: refOf(path), files: new Map() };
        current = path;
      }
      folder.files.set(name.join('/'), object);
    }
    if (folder) yield folder;
  }

  /** The ids in a tenant's index of jobs with that status, newest first. */
  async *indexed(tenant: string, status: IndexedStatus, after: string): AsyncGenerator<string> {
    const prefix = indexKey({ tenant, id: '' }, status);
    for await (const { key } of this.objects.list(prefix, { after: after ? prefix + after : undefined })) {
      const id = key.slice(prefix.length);
      if (isJobId(id)) yield id;
    }
  }

  async addToIndex(job: JobRef, status: JobState['status']): Promise<void> {
    if (isIndexed(status)) await this.objects.put(indexKey(job, status), '');
  }

  async removeFromIndex(job: JobRef, status: JobState['status']): Promise<void> {
    if (isIndexed(status)) await this.objects.delete(indexKey(job, status));
  }

  async storedBytes(job: JobRef): Promise<number> {
    for await (const { files } of this.folders(folderOf(job))) return bytesIn(files);
    return 0;
  }

  deleteFolder(job: JobRef): Promise<void> {
    return this.objects.deletePrefix(folderOf(job));
  }

  /** Removes what tasks have left behind, if the job has ended or been deleted. An unfinished job is left alone. */
  async cleanUp(job: JobRef): Promise<void> {
    const state = await this.read(job);
    if (state && !state.ending) return;
    const folder = folderOf(job);
    // A report on a job that has just ended may be writing its inline upload out.
    const spared = state?.upload?.inline === undefined ? undefined : state.upload.key;
    for await (const write of this.objects.listUnfinished(folder)) {
      if (write.key !== spared) await this.objects.abortUnfinished(write);
    }
    if (!state) return this.deleteFolder(job);
    await this.objects.deletePrefix(`${folder}scratch/`);
    await this.removeLeftovers(state, this.objects.list(folder));
  }

  /** Of these objects of an ended job, removes all but its records, its upload and the output that its ending names. */
  async removeLeftovers(state: JobState, objects: Iterable<ObjectInfo> | AsyncIterable<ObjectInfo>): Promise<void> {
    const { manifest, upload, ending } = state;
    // Without its true records there is no telling which objects matter.
    if (ending?.isStandIn) return;
    const uploadKeys = [keyOf(manifest, 'upload'), upload?.key ?? ''].flatMap((key) => [key, checksumsKey(key)]);
    const isLeftover = ({ key }: ObjectInfo): boolean => {
      const name = key.slice(folderOf(manifest).length);
      const isOutput = ending?.status === 'completed' && name.startsWith(`${ending.output.run}.`);
      return !FIXED_NAMES.has(name) && !uploadKeys.includes(key) && !name.startsWith(FORM_FILES) && !isOutput;
    };
    for await (const batch of batches(objects)) {
      await Promise.all(batch.filter(isLeftover).map(({ key }) => this.objects.delete(key)));
    }
  }

  /**
   * Requests that share an idempotency key may each write the manifest, and a slow write can land after the job has
   * been deleted. Such a manifest has no claim, and no upload object beside it, though any are stored before it is.
   */
  async #isOfDeletedJob(manifest: Manifest): Promise<boolean> {
    return (await this.hasLostClaim(manifest)) && !(await this.has(manifest, 'upload'));
  }

  async #read<Record>(key: string): Promise<Record | undefined> {
    const body = await this.objects.get(key);
    // Format 1 had no seals, and whether a later format has them is not for this release to judge.
    const mayLackSeal = ({ format }: { format: number }): boolean => format === 1 || format > FORMAT;
    return body && checkFormat(unseal(key, body, mayLackSeal) as Record);
  }
}
