import { randomUUID } from 'node:crypto';
import { ListObjectsV2Command } from '@aws-sdk/client-s3';
import { isStoreRefused, StoreUnsuitableError } from '../errors.ts';
import { PROBE_PREFIX } from '../store.ts';
import type { Bucket } from './bucket.ts';
import { createObject, deleteObject, putObject } from './objects.ts';

/** While writes succeed, a ping writes no more often than this. */
const WRITE_EVERY_MS = 10_000;
/** A probe's object this old was left by a process that died. */
const STALE_MS = 60 * 60 * 1000;

/**
 * Finds out whether the server does what Tallyline relies on. Some servers accept `If-None-Match` and ignore it, so
 * that cannot be learnt from an error. It has to be tried, with an object that is then deleted.
 */
export class Probe {
  readonly #bucket: Bucket;
  /** Stays `unused` in a worker thread, which never pings: the main thread has already checked the server. */
  #conditionalWrites: 'unused' | 'unproven' | 'proven' = 'unused';
  #writing: Promise<void> | undefined;
  #nextWriteAt = 0;

  constructor(bucket: Bucket) {
    this.#bucket = bucket;
  }

  async ping(): Promise<void> {
    if (this.#conditionalWrites === 'unused') this.#conditionalWrites = 'unproven';
    await this.#list();
    if (performance.now() >= this.#nextWriteAt) await this.#probeWrites();
  }

  /** Runs a write, once the server is known to be suitable. If it fails, the next ping tests writing again. */
  async guard<T>(write: () => Promise<T>): Promise<T> {
    if (this.#conditionalWrites === 'unproven') await this.#probeWrites();
    try {
      return await write();
    } catch (error) {
      this.#nextWriteAt = 0;
      throw error;
    }
  }

  /** A listing, not HeadBucket: its refusal names the cause, and a policy can grant it for the prefix alone. */
  async #list(): Promise<void> {
    const bucket = this.#bucket;
    const input = { Bucket: bucket.name, Prefix: bucket.prefix + PROBE_PREFIX, MaxKeys: 1 };
    const page = await bucket.call(({ client, sending }) => client.send(new ListObjectsV2Command(input), sending));
    for (const { Key = '', LastModified } of page.Contents ?? []) {
      if (Date.now() - Number(LastModified) < STALE_MS) continue;
      await deleteObject(bucket, Key.slice(bucket.prefix.length)).catch(() => {});
    }
  }

  /** Callers that overlap share one probe. */
  #probeWrites(): Promise<void> {
    this.#writing ??= this.#writeAndDelete(PROBE_PREFIX + randomUUID()).finally(() => {
      this.#writing = undefined;
    });
    return this.#writing;
  }

  async #writeAndDelete(key: string): Promise<void> {
    await putObject(this.#bucket, key, Buffer.from('first'));
    try {
      if (this.#conditionalWrites !== 'proven') await this.#proveConditionalWrites(key);
    } finally {
      await deleteObject(this.#bucket, key);
    }
    this.#nextWriteAt = performance.now() + WRITE_EVERY_MS;
  }

  /** `key` has just been written, so a plain write is allowed and a conditional one must be turned down. */
  async #proveConditionalWrites(key: string): Promise<void> {
    const overwrote = await createObject(this.#bucket, key, Buffer.from('second')).catch((error) => {
      if (!isStoreRefused(error)) throw error;
      throw new StoreUnsuitableError(`It answers "If-None-Match: *" with ${error.cause.name}.`, error);
    });
    if (overwrote) throw new StoreUnsuitableError('It ignores "If-None-Match: *", and overwrote an object.');
    this.#conditionalWrites = 'proven';
  }
}
