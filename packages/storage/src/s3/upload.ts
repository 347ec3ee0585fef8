import { isStoreUnavailable, StoreUnavailableError } from '../errors.ts';
import { interruptible } from '../interruptible.ts';
import type { Bucket } from './bucket.ts';
import { Multipart } from './multipart.ts';
import { putObject, statObject } from './objects.ts';
import { type PartMemory, partSize } from './parts.ts';

/**
 * Streams one body to S3: in a single request if it fits in a part, else part by part. The SDK's own `Upload` has a
 * fixed part size and queue, so it can neither reach 100 GiB from small parts nor share memory between uploads.
 */
export class Upload {
  readonly #bucket: Bucket;
  readonly #key: string;
  readonly #memory: PartMemory;
  readonly #expectedBytes: number;
  readonly #sending = new Set<Promise<void>>();
  readonly #failure = new AbortController();
  #multipart: Multipart | undefined;
  #partNumber = 1;
  #part: Buffer | undefined;
  #filled = 0;

  constructor(bucket: Bucket, key: string, memory: PartMemory, expectedBytes = 0) {
    this.#expectedBytes = expectedBytes;
    this.#bucket = bucket;
    this.#key = key;
    this.#memory = memory;
  }

  async run(body: AsyncIterable<Uint8Array>, signal?: AbortSignal): Promise<number> {
    const stop = signal ? AbortSignal.any([signal, this.#failure.signal]) : this.#failure.signal;
    let size = 0;
    try {
      for await (const chunk of interruptible(body, stop)) {
        size += chunk.length;
        for (let taken = this.#fill(chunk); taken < chunk.length; taken += this.#fill(chunk.subarray(taken))) {
          await this.#sendPart();
          stop.throwIfAborted();
        }
      }
      await this.#finish(size, stop);
      return size;
    } catch (error) {
      const cleaning = Promise.all(this.#sending).then(() => this.#multipart?.abort());
      // If the store is down, do not wait for the abort, which would only time out as well.
      if (!isStoreUnavailable(error)) await cleaning;
      throw error;
    }
  }

  #fill(bytes: Uint8Array): number {
    this.#part ??= this.#memory.take(partSize(this.#partNumber, this.#expectedBytes));
    const taken = Math.min(bytes.length, this.#part.length - this.#filled);
    this.#part.set(bytes.subarray(0, taken), this.#filled);
    this.#filled += taken;
    return taken;
  }

  /** Resolves when the next part may be filled. */
  async #sendPart(): Promise<void> {
    const part = this.#part;
    if (!part) return;
    this.#multipart ??= await Multipart.begin(this.#bucket, this.#key);
    const overlaps = this.#memory.borrow(part.length);
    const sending: Promise<void> = this.#multipart
      .send(this.#partNumber++, part.subarray(0, this.#filled))
      .then(
        () => this.#memory.recycle(part),
        (error) => this.#failure.abort(error),
      )
      .finally(() => {
        this.#sending.delete(sending);
        if (overlaps) this.#memory.repay(part.length);
      });
    this.#sending.add(sending);
    this.#part = undefined;
    this.#filled = 0;
    if (!overlaps) await sending;
  }

  async #finish(size: number, stop: AbortSignal): Promise<void> {
    if (!this.#multipart) {
      await putObject(this.#bucket, this.#key, this.#part?.subarray(0, size) ?? new Uint8Array());
      if (this.#part) this.#memory.recycle(this.#part);
      return;
    }
    await this.#sendPart();
    await Promise.all(this.#sending);
    stop.throwIfAborted();
    if (await this.#multipart.complete()) return;
    if ((await statObject(this.#bucket, this.#key))?.size !== size) {
      throw new StoreUnavailableError(`the upload of ${this.#key} was aborted on the server`);
    }
  }
}
