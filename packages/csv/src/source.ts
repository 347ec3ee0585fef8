/** Stored bytes that can be read in any part, any number of times. */
export interface Source {
  readonly size: number;
  /**
   * The bytes from `start` up to `end`. A chunk is borrowed: it is valid only until the next one is asked for.
   * A source that must put a chunk somewhere may ask for `room`, which spares its reader a copy.
   */
  read(start: number, end: number, room?: () => Uint8Array): AsyncIterable<Uint8Array>;
}

export function sourceOf(bytes: Uint8Array, chunkBytes = 1 << 20): Source {
  return { size: bytes.length, read: (start, end) => chunksOf(bytes.subarray(start, end), chunkBytes) };
}

async function* chunksOf(bytes: Uint8Array, chunkBytes: number): AsyncIterable<Uint8Array> {
  for (let at = 0; at < bytes.length; at += chunkBytes) yield bytes.subarray(at, at + chunkBytes);
}
