import type { Source } from '../source.ts';

/** Holds callers to the contract: each chunk is overwritten as soon as the next is asked for. */
export function borrowing(bytes: Uint8Array, chunkBytes: number): Source & { open: number } {
  return {
    size: bytes.length,
    open: 0,
    async *read(start, end) {
      const buffer = Buffer.alloc(Math.min(chunkBytes, bytes.length));
      this.open++;
      try {
        for (let at = start; at < end; at += chunkBytes) {
          const part = bytes.subarray(at, Math.min(end, at + chunkBytes));
          buffer.set(part);
          yield buffer.subarray(0, part.length);
          buffer.fill(0x21);
        }
      } finally {
        this.open--;
      }
    },
  };
}

export const inChunks = (bytes: Uint8Array, chunkBytes: number) => borrowing(bytes, chunkBytes).read(0, bytes.length);
