export type Chunks = AsyncIterable<Uint8Array>;

export function concat(parts: Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** `slice` will not do, as a Node Buffer's gives a view. */
export const copy = (borrowed: Uint8Array): Uint8Array<ArrayBuffer> => new Uint8Array(borrowed);

export async function collect(chunks: Chunks): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  for await (const chunk of chunks) parts.push(copy(chunk));
  return concat(parts);
}

/** The same bytes, with at least `length` of them in the first chunk, unless there are fewer in all. */
export async function* withHead(chunks: Chunks, length: number): Chunks {
  const held: Uint8Array[] = [];
  let missing = length;
  for await (const chunk of chunks) {
    if (missing > chunk.length) held.push(copy(chunk));
    else yield held.length > 0 ? concat([...held.splice(0), chunk]) : chunk;
    missing -= chunk.length;
  }
  if (missing > 0 && missing < length) yield concat(held);
}

/** The same bytes in chunks of at most `length`. */
export async function* inPieces(chunks: Chunks, length: number): Chunks {
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += length) yield chunk.subarray(at, at + length);
  }
}

/** Reports the count of bytes so far before it passes each chunk on. */
export async function* counted(chunks: Chunks, report: ((bytes: number) => void) | undefined): Chunks {
  let bytes = 0;
  for await (const chunk of chunks) {
    bytes += chunk.length;
    report?.(bytes);
    yield chunk;
  }
}

/** The same bytes in borrowed blocks of exactly `length`, but for the last, however they arrived. */
export async function* inBlocks(chunks: Chunks, length: number): Chunks {
  const block = new Uint8Array(length);
  let filled = 0;
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; ) {
      const part = chunk.subarray(at, at + length - filled);
      block.set(part, filled);
      at += part.length;
      filled = (filled + part.length) % length;
      if (filled === 0) yield block;
    }
  }
  if (filled > 0) yield block.subarray(0, filled);
}
