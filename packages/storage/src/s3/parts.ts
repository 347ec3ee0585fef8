const MIB = 1024 * 1024;
const SMALLEST_PART = 5 * MIB;
const LARGEST_PART = 4000 * MIB;
const EQUAL_PARTS = 8000;
const MAX_SPARE_BUFFERS = 8;
const OVERLAP_BYTES = 40 * MIB;

/**
 * S3 takes 10,000 parts of 5 MiB or more, and Cloudflare R2 needs them all to be of one size. So they are, for any body
 * that keeps to its expected length, and for the first 39 GiB of one whose length is unknown. Only past that do they
 * grow: to 40 MiB, which reaches 100 GiB in little memory, and then fast enough to pass a terabyte.
 */
export function partSize(partNumber: number, expectedBytes = 0): number {
  const equal = Math.max(SMALLEST_PART, Math.ceil(expectedBytes / EQUAL_PARTS / MIB) * MIB);
  if (partNumber <= EQUAL_PARTS) return equal;
  const doublings = Math.max(0, Math.ceil((partNumber - 9600) / 25));
  return Math.min(LARGEST_PART, Math.max(equal, 40 * MIB * 2 ** doublings));
}

/**
 * The buffer pool of a store's uploads. Each upload holds one part. To send a part while it fills the next, it borrows
 * from a shared budget. So a single upload keeps the network busy, and many uploads cost one part each.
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
