const MIB = 1024 * 1024;
const SMALLEST_PART = 5 * MIB;
const LARGEST_PART = 2048 * MIB;
const MAX_SPARE_BUFFERS = 8;
const OVERLAP_BYTES = 40 * MIB;

/**
 * S3 takes 10,000 parts, and a body's length is unknown until it ends. So parts start at the least that S3 allows and
 * grow: slowly for the first 118 GiB, to spare memory, and then fast enough to pass a terabyte.
 */
export function partSize(partNumber: number): number {
  const gentle = SMALLEST_PART + Math.floor((partNumber - 1) / 500) * MIB;
  return Math.min(LARGEST_PART, gentle * 2 ** Math.max(0, Math.ceil((partNumber - 9000) / 125)));
}

/**
 * The memory of all of a store's uploads. Each holds one part. To send it while filling the next, it borrows from an
 * allowance that all share: a lone upload keeps the network busy, and a crowd costs one part each.
 */
export class PartMemory {
  // Reused, because the collector frees large buffers long after they are dropped. Held weakly, so that a thread
  // that has finished writing gets the memory back.
  readonly #spare: WeakRef<Buffer>[] = [];
  #borrowed = 0;

  take(size: number): Buffer {
    return (size === SMALLEST_PART && this.#spare.pop()?.deref()) || Buffer.allocUnsafeSlow(size);
  }

  /** Only for a buffer that no request can still be sending. */
  recycle(buffer: Buffer): void {
    if (buffer.length === SMALLEST_PART && this.#spare.length < MAX_SPARE_BUFFERS)
      this.#spare.push(new WeakRef(buffer));
  }

  borrow(bytes: number): boolean {
    if (this.#borrowed + bytes > OVERLAP_BYTES) return false;
    this.#borrowed += bytes;
    return true;
  }

  repay(bytes: number): void {
    this.#borrowed -= bytes;
  }
}
