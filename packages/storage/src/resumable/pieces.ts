import { ERRORS } from '@tus/utils';
import { ObjectNotFoundError } from '../errors.ts';
import type { ObjectStore } from '../store.ts';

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
 * down, which puts the last piece first in a listing.
 */
export class Pieces {
  readonly #store: ObjectStore;
  readonly #folder: string;

  constructor(store: ObjectStore, folder: string) {
    this.#store = store;
    this.#folder = folder;
  }

  async end(): Promise<{ offset: number; writtenAt: number }> {
    for await (const { key, size, modifiedAt } of this.#store.list(this.#folder)) {
      return { offset: COUNTDOWN - Number(key.slice(this.#folder.length)) + size, writtenAt: modifiedAt };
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
        offset += piece.length;
      }
    } finally {
      await writing;
    }
    return offset;
  }

  async *read(size: number): AsyncGenerator<Uint8Array> {
    for (let offset = 0; offset < size; ) {
      const piece = await this.#store.get(this.#key(offset));
      if (!piece) throw new ObjectNotFoundError(this.#key(offset));
      offset += piece.length;
      yield piece;
    }
  }

  async #write(offset: number, piece: Uint8Array): Promise<void> {
    if (!(await this.#store.create(this.#key(offset), piece))) throw ERRORS.INVALID_OFFSET;
  }

  #key(offset: number): string {
    return this.#folder + String(COUNTDOWN - offset).padStart(15, '0');
  }
}

async function* gather(body: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const held: Uint8Array[] = [];
  let bytes = 0;
  let due = Date.now() + PIECE_MS;
  try {
    for await (const chunk of body) {
      // Flush before adding the chunk, so that the final bytes are stored only once the body is known to have ended.
      if (bytes >= PIECE_BYTES || (bytes > 0 && Date.now() >= due)) {
        yield Buffer.concat(held.splice(0));
        bytes = 0;
        due = Date.now() + PIECE_MS;
      }
      held.push(chunk);
      bytes += chunk.length;
    }
  } catch (error) {
    // Keep the bytes received before a disconnect, but not those of a body that is longer than declared.
    const tooLong = (error as { status_code?: number }).status_code === 413;
    if (bytes > 0 && !tooLong) yield Buffer.concat(held);
    throw error;
  }
  if (bytes > 0) yield Buffer.concat(held);
}
