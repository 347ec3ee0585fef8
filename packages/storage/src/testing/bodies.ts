import { createCipheriv, createHash } from 'node:crypto';

export const MIB = 1024 * 1024;

/** Repeatable bytes with no pattern, so that a chunk out of place changes the digest. */
export const noise = (size: number) =>
  createCipheriv('aes-128-ctr', Buffer.alloc(16), Buffer.alloc(16)).update(Buffer.alloc(size));

export const digest = (bytes: Uint8Array | undefined) => bytes && createHash('sha1').update(bytes).digest('hex');

export async function* inChunks(bytes: Uint8Array, size = 65_521) {
  for (let start = 0; start < bytes.length; start += size) yield bytes.subarray(start, start + size);
}

/** A body that sends `bytes` and then stays silent until `end` is called. */
export function stalling(bytes: Uint8Array) {
  let end = () => {};
  const ended = new Promise<void>((resolve) => {
    end = resolve;
  });
  async function* body() {
    yield* inChunks(bytes);
    await ended;
  }
  return { body: body(), end };
}

/** Copies each chunk, since the store only lends them. */
export async function gather(chunks: AsyncIterable<Uint8Array>) {
  const copies = [];
  for await (const chunk of chunks) copies.push(Buffer.from(chunk));
  return Buffer.concat(copies);
}

export async function all<T>(items: AsyncIterable<T>) {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}
