/**
 * Objects that are verified whenever they are read.
 *
 * An object is cut into blocks, each with a checksum of its own, so that any range can be verified without reading
 * the rest. The checksum is the first six bytes of AES-128-GMAC under an all-zero key and nonce, written as eight
 * characters of base64. With a known key GMAC is no signature, only a polynomial hash like a CRC. It is used because
 * Node has it built in, at twice the speed of its CRC-32.
 */
import { type CipherGCM, createCipheriv } from 'node:crypto';
import { isObjectNotFound, StoreDamagedError } from './errors.ts';
import type { ObjectStore, ReadOptions, StreamOptions, WriteOptions } from './store.ts';

/** What the record that owns an object keeps of it. It is plain JSON. */
export interface StoredObject {
  key: string;
  size: number;
  /** The bytes of a tiny object, in base64. Nothing is stored under its key, and the owner's seal covers them. */
  inline?: string;
  /** Absent for an object that was stored before there were checksums. Only its length can be verified. */
  checksums?: {
    blockBytes: number;
    /** Every block's checksum, in order. Absent if the list is long, and then stored under `checksumsKey`. */
    list?: string;
  };
}

const BLOCK_BYTES = 256 * 1024;
const CHECKSUM_LENGTH = 8;
const MAX_INLINE_BLOCKS = 256;
/** A body of up to this size is written in one call, which costs less than a stream. */
const UNSTREAMED_BYTES = 4 << 10;
const ZEROS = Buffer.alloc(16);

/** Where a large object's checksums are stored. Whoever keeps the object must keep this too. */
export const checksumsKey = (key: string): string => `${key}.sums`;

const startChecksum = (): CipherGCM => createCipheriv('aes-128-gcm', ZEROS, ZEROS.subarray(0, 12));

function endChecksum(hash: CipherGCM): string {
  hash.final();
  return hash.getAuthTag().toString('base64', 0, 6);
}

/** The checksums of an object whose bytes are given in pieces. */
class Checksums {
  #list = '';
  #size = 0;
  #hash: CipherGCM | undefined;

  add(chunk: Uint8Array): void {
    for (let at = 0; at < chunk.length; ) {
      const piece = chunk.subarray(at, at + BLOCK_BYTES - (this.#size % BLOCK_BYTES));
      this.#hash ??= startChecksum();
      this.#hash.setAAD(piece);
      at += piece.length;
      this.#size += piece.length;
      if (this.#size % BLOCK_BYTES === 0) this.#endBlock();
    }
  }

  /** Gives the object's record. A list that is too long for that is stored beside the object. */
  async finish(store: ObjectStore, key: string): Promise<StoredObject> {
    this.#endBlock();
    const [size, list] = [this.#size, this.#list];
    if (size <= MAX_INLINE_BLOCKS * BLOCK_BYTES) return { key, size, checksums: { blockBytes: BLOCK_BYTES, list } };
    await store.put(checksumsKey(key), list);
    return { key, size, checksums: { blockBytes: BLOCK_BYTES } };
  }

  #endBlock(): void {
    if (this.#hash) this.#list += endChecksum(this.#hash);
    this.#hash = undefined;
  }
}

type Chunks = AsyncIterator<Uint8Array> | Iterator<Uint8Array>;

interface PutOptions extends WriteOptions {
  /** A body of up to this size is not written. It is given back, for its owner to keep. */
  inlineBytes?: number;
}

/** As `ObjectStore.putStream`, and gives what `readChecked` needs. A body that can stall must heed the signal itself. */
export async function putChecked(
  store: ObjectStore,
  key: string,
  body: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  { inlineBytes = -1, ...options }: PutOptions = {},
): Promise<StoredObject> {
  const chunks: Chunks = Symbol.asyncIterator in body ? body[Symbol.asyncIterator]() : body[Symbol.iterator]();
  const head: Uint8Array[] = [];
  const headBytes = Math.max(inlineBytes, UNSTREAMED_BYTES);
  let size = 0;
  while (size <= headBytes) {
    const next = await chunks.next();
    if (next.done) break;
    head.push(next.value);
    size += next.value.length;
  }

  const checksums = new Checksums();
  if (size <= headBytes) {
    options.signal?.throwIfAborted();
    const whole = Buffer.concat(head);
    if (size <= inlineBytes) return { key, size, inline: whole.toString('base64') };
    checksums.add(whole);
    await store.put(key, whole);
  } else {
    // The body is closed without waiting, since one that has stalled would not answer before its next chunk.
    const close = async (): Promise<unknown> => chunks.return?.();
    await store.putStream(key, hashed(head, chunks, checksums), options).finally(() => void close().catch(() => {}));
  }
  return checksums.finish(store, key);
}

async function* hashed(head: Uint8Array[], rest: Chunks, checksums: Checksums): AsyncGenerator<Uint8Array> {
  for (;;) {
    const chunk: Uint8Array | undefined = head.shift() ?? (await rest.next()).value;
    if (!chunk) return;
    checksums.add(chunk);
    yield chunk;
  }
}

/** Makes the checksums of an object that is already stored, for when those from its writing were lost in a crash. */
export async function adoptObject(store: ObjectStore, key: string, options?: ReadOptions): Promise<StoredObject> {
  const checksums = new Checksums();
  for await (const chunk of store.read(key, options)) checksums.add(chunk);
  return checksums.finish(store, key);
}

/**
 * As `ObjectStore.read`, but no byte is given before its block has been verified. Throws `StoreDamagedError` if the
 * object is missing, or the range is cut short or altered.
 */
export async function* readChecked(
  store: ObjectStore,
  { key, size, inline, checksums }: StoredObject,
  { start = 0, end: wantedEnd = size, signal }: ReadOptions = {},
): AsyncGenerator<Uint8Array> {
  const end = Math.min(wantedEnd, size);
  if (start >= end) return;
  if (inline !== undefined) return yield Buffer.from(inline, 'base64').subarray(start, end);
  if (!checksums) return yield* readExactly(store, key, { start, end, signal });

  const { blockBytes } = checksums;
  const [firstBlock, endBlock] = [Math.floor(start / blockBytes), Math.ceil(end / blockBytes)];
  // The list is fetched beside the first blocks. Should both fail, theirs is the error that is thrown.
  const listing = readChecksums(store, key, checksums.list, { start: firstBlock, end: endBlock, signal });
  listing.catch(() => {});

  const range = { start: firstBlock * blockBytes, end: Math.min(size, endBlock * blockBytes), signal };
  let position = range.start;
  for await (const blocks of inWholeBlocks(readExactly(store, key, range), blockBytes)) {
    const list = await listing;
    for (let at = 0; at < blocks.length; at += blockBytes) {
      const checksum = endChecksum(startChecksum().setAAD(blocks.subarray(at, at + blockBytes)));
      if (!list.startsWith(checksum, ((position + at - range.start) / blockBytes) * CHECKSUM_LENGTH)) {
        throw new StoreDamagedError(key, `fails its checksum in the block at byte ${position + at}`);
      }
    }
    yield blocks.subarray(Math.max(0, start - position), end - position);
    position += blocks.length;
  }
}

/** The checksums of a range of blocks, from the owner's record if it has them. */
async function readChecksums(
  store: ObjectStore,
  key: string,
  own: string | undefined,
  { start, end, signal }: ReadOptions & { start: number; end: number },
): Promise<string> {
  const range = { start: start * CHECKSUM_LENGTH, end: end * CHECKSUM_LENGTH, signal };
  if (own !== undefined) return own.slice(range.start, range.end);
  let list = '';
  for await (const chunk of readExactly(store, checksumsKey(key), range)) list += Buffer.from(chunk).toString();
  return list;
}

/** Reads a whole object into one buffer of its size. Joining its chunks would take twice the memory. */
export async function readWhole(store: ObjectStore, object: StoredObject, options?: StreamOptions): Promise<Buffer> {
  const whole = Buffer.allocUnsafeSlow(object.size);
  let filled = 0;
  for await (const chunk of readChecked(store, object, options)) {
    whole.set(chunk, filled);
    filled += chunk.length;
  }
  return whole;
}

/** Reads a whole object only to verify it. */
export async function verifyObject(store: ObjectStore, object: StoredObject): Promise<void> {
  await verifySize(store, object);
  if (object.checksums) for await (const _ of readChecked(store, object));
}

/** Verifies what can be known without reading the object. */
export async function verifySize(store: ObjectStore, { key, size, inline }: StoredObject): Promise<void> {
  if (inline !== undefined) return;
  const found = await store.stat(key);
  if (!found) throw new StoreDamagedError(key, 'is missing');
  if (found.size !== size) throw new StoreDamagedError(key, `has ${found.size} bytes, and was stored with ${size}`);
}

async function* readExactly(
  store: ObjectStore,
  key: string,
  range: ReadOptions & { start: number; end: number },
): AsyncGenerator<Uint8Array> {
  let position = range.start;
  try {
    for await (const chunk of store.read(key, range)) {
      position += chunk.length;
      yield chunk;
    }
  } catch (error) {
    throw isObjectNotFound(error) ? new StoreDamagedError(key, 'is missing', error) : error;
  }
  if (position < range.end) throw new StoreDamagedError(key, `is cut short: it ends before byte ${range.end}`);
}

/** Regroups chunks into runs of whole blocks, and a last short one. Only a block that spans chunks is copied. */
async function* inWholeBlocks(chunks: AsyncIterable<Uint8Array>, blockBytes: number): AsyncGenerator<Uint8Array> {
  let block: Buffer | undefined;
  let filled = 0;
  for await (let chunk of chunks) {
    while (chunk.length > 0) {
      const isAligned = filled === 0 && chunk.length >= blockBytes;
      const piece = chunk.subarray(0, isAligned ? chunk.length - (chunk.length % blockBytes) : blockBytes - filled);
      chunk = chunk.subarray(piece.length);
      if (isAligned) {
        yield piece;
        continue;
      }
      block ??= Buffer.allocUnsafeSlow(blockBytes);
      block.set(piece, filled);
      filled = (filled + piece.length) % blockBytes;
      if (filled === 0) yield block;
    }
  }
  if (block && filled > 0) yield block.subarray(0, filled);
}
