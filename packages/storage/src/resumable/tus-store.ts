import type { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { isDeepStrictEqual } from 'node:util';
import { ApiError } from '@tallyline/contracts';
import { DataStore, ERRORS, Upload } from '@tus/utils';
import { seal } from '../seal.ts';
import type { ObjectStore } from '../store.ts';
import { Pieces } from './pieces.ts';
import { EXPIRY_MS, folderOf, newRecord, type ResumableRecord, readRecord, recordKey } from './record.ts';

/** One tenant's resumable uploads, for @tus/server, on any `ObjectStore`. It needs no locker: see `Pieces`. */
export class TusStore extends DataStore {
  override extensions = ['creation', 'creation-with-upload', 'creation-defer-length', 'termination', 'expiration'];
  readonly #store: ObjectStore;
  readonly #tenant: string;
  readonly #idempotencyKey: string | undefined;

  /** `idempotencyKey` is kept with an upload that is created, for its job. */
  constructor(store: ObjectStore, tenant: string, idempotencyKey?: string) {
    super();
    this.#store = store;
    this.#tenant = tenant;
    this.#idempotencyKey = idempotencyKey;
  }

  /** Creating an upload again, with the same length and metadata, leaves it as it is. */
  override async create(upload: Upload): Promise<Upload> {
    const { id, size, metadata } = upload;
    const body = seal(newRecord({ size, metadata, idempotencyKey: this.#idempotencyKey }));
    const key = recordKey({ tenant: this.#tenant, id });
    if (await this.#store.create(key, body)) return upload;
    const earlier = await this.getUpload(id);
    if (Date.parse(earlier.creation_date ?? '') + EXPIRY_MS < Date.now()) {
      await this.#store.put(key, body);
    } else if ((size !== undefined && size !== earlier.size) || !isDeepStrictEqual(metadata, earlier.metadata)) {
      const message = 'This Idempotency-Key was used for an upload of another length or metadata. Use a new key.';
      throw new ApiError('IDEMPOTENCY_CONFLICT', message);
    }
    return upload;
  }

  override async getUpload(id: string): Promise<Upload> {
    const record = await this.#record(id);
    const { size, metadata } = record;
    if (record.complete) return new Upload({ id, size, metadata, offset: size ?? 0 });
    const { offset, writtenAt } = await this.#pieces(id, record).end();
    // @tus/server counts expiry from the creation date. Report the last write, so an active upload never expires.
    const activeAt = new Date(Math.max(writtenAt, record.createdAt)).toISOString();
    return new Upload({ id, size, metadata, offset, creation_date: activeAt });
  }

  override async write(body: Readable, id: string, offset: number): Promise<number> {
    const record = await this.#record(id);
    const pieces = this.#pieces(id, record);
    const stored = record.complete ? record.size : offset === 0 && (await pieces.end()).offset;
    if (!stored) return pieces.append(offset, body);
    // A retried creation request sends the first bytes again. Its reply gives the upload's current offset.
    await finished(body.resume());
    return stored;
  }

  override async declareUploadLength(id: string, size: number): Promise<void> {
    await this.#save(id, { ...(await this.#record(id)), size });
  }

  override async remove(id: string): Promise<void> {
    if ((await this.#record(id)).complete) throw ERRORS.INVALID_TERMINATION;
    await this.#store.deletePrefix(folderOf({ tenant: this.#tenant, id }));
  }

  override getExpiration(): number {
    return EXPIRY_MS;
  }

  /** Gives `undefined` if there is no such upload, or its length is still deferred. */
  async lengthOf(id: string): Promise<number | undefined> {
    return (await readRecord(this.#store, { tenant: this.#tenant, id }))?.size;
  }

  /** The job of an upload that has all its bytes. `createJob` must be idempotent: a crash or a race repeats it. */
  async finish(id: string, createJob: (record: ResumableRecord) => Promise<string>): Promise<string> {
    const record = await this.#record(id);
    if (record.jobId) return record.jobId;
    if (!record.complete) await this.#save(id, { ...record, complete: true });
    const jobId = await createJob(record);
    await this.#save(id, { ...record, complete: true, jobId });
    return jobId;
  }

  async #record(id: string): Promise<ResumableRecord> {
    const record = await readRecord(this.#store, { tenant: this.#tenant, id });
    if (!record) throw ERRORS.FILE_NOT_FOUND;
    return record;
  }

  #save(id: string, record: ResumableRecord): Promise<void> {
    return this.#store.put(recordKey({ tenant: this.#tenant, id }), seal(record));
  }

  #pieces(id: string, record: ResumableRecord): Pieces {
    return new Pieces(this.#store, { tenant: this.#tenant, id }, record);
  }
}
