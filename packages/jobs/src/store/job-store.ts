import type { ObjectInfo, ObjectStore } from '@tallyline/storage';
import { batches } from '../batches.ts';
import type { Delivery, Ending, JobRef, JobState, Manifest, Upload } from '../records.ts';
import { checkFormat, FORMAT } from '../records.ts';
import { FILES, folderOf, isJobId, keyOf, refOf } from './keys.ts';

const FIXED_NAMES = new Set<string>(Object.values(FILES));

/** A job's objects as a listing shows them, without reading any. */
export interface Folder {
  job: JobRef;
  /** By name within the folder. */
  files: Map<string, ObjectInfo>;
}

/** Reads and writes jobs' records in the object store, which is the source of truth. */
export class JobStore {
  readonly objects: ObjectStore;

  constructor(objects: ObjectStore) {
    this.objects = objects;
  }

  /** The store does not record whether an unfinished job is running, so such a job is always `pending` here. */
  async read(job: JobRef): Promise<JobState | undefined> {
    const [manifest, ending] = await Promise.all([
      this.#read<Manifest>(keyOf(job, 'manifest')),
      this.#read<Ending>(keyOf(job, 'ending')),
    ]);
    if (!manifest || (!ending && (await this.#isOfDeletedJob(manifest)))) return undefined;
    const upload = manifest.upload ?? (await this.readImported(job));
    return { manifest, upload, ending, status: ending?.status ?? 'pending', progress: ending?.progress ?? 0 };
  }

  async has(job: JobRef, file: keyof typeof FILES): Promise<boolean> {
    return (await this.objects.stat(keyOf(job, file))) !== undefined;
  }

  async putManifest(manifest: Manifest): Promise<void> {
    // This empty marker lets recovery see from a listing alone which jobs owe a webhook.
    if (manifest.options.callbackUrl) await this.objects.put(keyOf(manifest, 'webhookDue'), '');
    await this.objects.put(keyOf(manifest, 'manifest'), JSON.stringify(manifest));
  }

  /** Writes the ending unless the job has one. Gives the ending that stands, or `undefined` if that has been deleted. */
  async createEnding(job: JobRef, ending: Ending): Promise<Ending | undefined> {
    const key = keyOf(job, 'ending');
    return (await this.objects.create(key, JSON.stringify(ending))) ? ending : this.#read(key);
  }

  /** A claim reserves an idempotency key. It is a copy of the manifest of the job that has the key. */
  readClaim(key: string): Promise<Manifest | undefined> {
    return this.#read(key);
  }

  /** Writes the claim unless there is one. Gives the claim that stands, or `undefined` if that has been deleted. */
  async createClaim(key: string, manifest: Manifest): Promise<Manifest | undefined> {
    return (await this.objects.create(key, JSON.stringify(manifest))) ? manifest : this.#read(key);
  }

  /** True for a job that was made with an idempotency key, if that key is now free or another job's. */
  async hasLostClaim({ id, idempotency }: Manifest): Promise<boolean> {
    return idempotency !== undefined && (await this.readClaim(idempotency.claim))?.id !== id;
  }

  async readImported(job: JobRef): Promise<Upload | undefined> {
    const record = await this.#read<{ format: number; upload: Upload }>(keyOf(job, 'imported'));
    return record && { ...record.upload, format: record.format };
  }

  /** Of several runs of an import, the first to get here is recorded. */
  async createImported(job: JobRef, upload: Upload): Promise<void> {
    await this.objects.create(keyOf(job, 'imported'), JSON.stringify({ format: FORMAT, upload }));
  }

  async readDelivery(job: JobRef): Promise<Delivery | undefined> {
    return (await this.#read<{ delivery: Delivery }>(keyOf(job, 'delivery')))?.delivery;
  }

  async putDelivery(job: JobRef, delivery: Delivery): Promise<void> {
    await this.objects.put(keyOf(job, 'delivery'), JSON.stringify({ format: FORMAT, delivery }));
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

  deleteFolder(job: JobRef): Promise<void> {
    return this.objects.deletePrefix(folderOf(job));
  }

  /** Removes what tasks have left behind, if the job has ended or been deleted. An unfinished job is left alone. */
  async cleanUp(job: JobRef): Promise<void> {
    const state = await this.read(job);
    if (state && !state.ending) return;
    const folder = folderOf(job);
    for await (const write of this.objects.listUnfinished(folder)) await this.objects.abortUnfinished(write);
    if (!state) return this.deleteFolder(job);
    await this.objects.deletePrefix(`${folder}scratch/`);
    await this.removeLeftovers(state, this.objects.list(folder));
  }

  /** Of these objects of an ended job, removes all but its records, its upload and the output that its ending names. */
  async removeLeftovers(state: JobState, objects: Iterable<ObjectInfo> | AsyncIterable<ObjectInfo>): Promise<void> {
    const { manifest, upload, ending } = state;
    const isLeftover = ({ key }: ObjectInfo): boolean => {
      const name = key.slice(folderOf(manifest).length);
      const isOutput = ending?.status === 'completed' && name.startsWith(`${ending.output.run}.`);
      return !FIXED_NAMES.has(name) && key !== upload?.key && !isOutput;
    };
    for await (const batch of batches(objects)) {
      await Promise.all(batch.filter(isLeftover).map(({ key }) => this.objects.delete(key)));
    }
  }

  /**
   * Requests that share an idempotency key may each write the manifest, and a slow write can land after the job has
   * been deleted. Such a manifest has neither a claim nor an upload beside it, though both are stored before it is.
   */
  async #isOfDeletedJob(manifest: Manifest): Promise<boolean> {
    return (await this.hasLostClaim(manifest)) && !(await this.has(manifest, 'upload'));
  }

  async #read<Record>(key: string): Promise<Record | undefined> {
    const body = await this.objects.get(key);
    return body && checkFormat(JSON.parse(body.toString()));
  }
}
