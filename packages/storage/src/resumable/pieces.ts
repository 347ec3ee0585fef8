import { crc32 } from 'node:zlib';
import { ERRORS } from '@tus/utils';
import { StoreDamagedError } from '../errors.ts';
import type { ObjectStore } from '../store.ts';
import { piecesOf, type ResumableRecord, type ResumableRef } from './record.ts';

/** A request holds two pieces at most, so this bounds its memory and what a crash makes the client send again. */
const PIECE_BYTES = 4 * 1024 * 1024;
/** A slow client's bytes are stored this often, however few. */
const PIECE_MS = 10_000;
const COUNTDOWN = 10 ** 15 - 1;

/**
 * The bytes of a resumable upload: a chain of objects, each named after the offset at which it begins.
 *
 * A piece is written only where the chain ends, and only if no piece begins there. So of two requests that write at
 * once, on any replicas, one wins and the other is told of a conflict, with no lock to hold or lose. The names count
 * down, which puts the last piece first in a listing. From format 2, each piece ends with the CRC-32 of its bytes.
 */
export class Pieces {
  readonly #store: ObjectStore;
  readonly #folder: string;
  readonly #checksumBytes: number;

  constructor(store: ObjectStore, upload: ResumableRef, record: ResumableRecord) {
    this.#store = store;
    this.#folder = piecesOf(upload, record);
    this.#checksumBytes = record.format > 1 ? 4 : 0;
  }

  async end(): Promise<{ offset: number; writtenAt: number }> {
    for await (const { key, size, modifiedAt } of this.#store.list(this.#folder)) {
      return {
        offset: COUNTDOWN - Number(key.slice(this.#folder.length)) + size - this.#checksumBytes,
        writtenAt: modifiedAt,
      };
    }
    return { offset: 0, writtenAt: 0 };
  }

  /** Stores the body from `start`, where the chain must end, and gives the new end. */
  async append(start: number, body: AsyncIterable<Uint8Array>): Promise<number> {
    let offset = start;
    let writing = Promise.resolve();
    try {
      for await (const piece of gather(body)) {
        await writing;
        writing = this.#write(offset, piece);
        // The failure is thrown by a later await. Until then it must not count as an unhandled rejection.
        writing.catch(() => {});
        offset += piece.reduce((bytes, chunk) => bytes + chunk.length, 0);
      }
    } finally {
      await writing;
    }
    return offset;
  }

  async *read(size: number): AsyncGenerator<Uint8Array> {
    for (let offset = 0; offset < size; ) {
      const key = this.#key(offset);
      const stored = await this.#store.get(key);
      if (!stored) throw new StoreDamagedError(key, 'is missing');
      const piece = stored.subarray(0, Math.max(0, stored.length - this.#checksumBytes));
      if (piece.length === 0 || !this.#checksumOf([piece]).equals(stored.subarray(piece.length))) {
        throw new StoreDamagedError(key, 'is cut or altered');
      }
      offset += piece.length;
      yield piece;
    }
  }

  async #write(offset: number, piece: Uint8Array[]): Promise<void> {
    const stored = Buffer.concat([...piece, this.#checksumOf(piece)]);
    if (!(await this.#store.create(this.#key(offset), stored))) throw ERRORS.INVALID_OFFSET;
  }

  #checksumOf(piece: Uint8Array[]): Buffer {
    const checksum = Buffer.alloc(this.#checksumBytes);
    if (checksum.length > 0) checksum.writeUInt32BE(piece.reduce((sum, chunk) => crc32(chunk, sum), 0));
    return checksum;
  }

  #key(offset: number): string {
    return this.#folder + String(COUNTDOWN - offset).padStart(15, '0');
  }
}

/** Groups a body's chunks into pieces. */
async function* gather(body: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array[]> {
  const held: Uint8Array[] = [];
  let bytes = 0;
  let due = Date.now() + PIECE_MS;
  try {
    for await (const chunk of body) {
      // Flush before adding the chunk, so that the final bytes are stored only once the body is known to have ended.
      if (bytes >= PIECE_BYTES || (bytes > 0 && Date.now() >= due)) {
        yield held.splice(0);
        bytes = 0;
        due = Date.now() + PIECE_MS;
      }
      held.push(chunk);
      bytes += chunk.length;
    }
  } catch (error) {
    // Keep the bytes received before a disconnect, but not those of a body that is longer than declared.
    const tooLong = (error as { status_code?: number }).status_code === 413;
    if (bytes > 0 && !tooLong) yield held;
    throw error;
  }
  if (bytes > 0) yield held;
}
