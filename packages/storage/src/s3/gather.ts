import type { Readable } from 'node:stream';
import type { SilenceWatch } from './silence.ts';

/** A multiple of the size of a checksum's block, so that a block need not be copied again to be verified. */
const CHUNK_BYTES = 512 << 10;

/**
 * Yields a response's body in large chunks, through one buffer that is used again. A socket gives 64 KiB at a time, and
 * passing each such piece up through the readers would cost more than totalling it. What came before a fault is yielded
 * first. Only the time spent waiting for the server counts as its silence.
 */
export async function* gather(body: Readable, length: number, watch: SilenceWatch): AsyncGenerator<Uint8Array> {
  const buffer = Buffer.allocUnsafeSlow(length > 0 && length < CHUNK_BYTES ? length : CHUNK_BYTES);
  let filled = 0;
  let outcome: { error?: unknown } | undefined;
  let wake = (): void => {};
  const settle = (error?: unknown): void => {
    outcome ??= { error };
    wake();
  };
  const onAbort = (): void => settle(watch.signal.reason);
  /** The end of a piece that the buffer had no room for. */
  let rest: Buffer = Buffer.alloc(0);
  const take = (piece: Buffer): void => {
    const copied = piece.copy(buffer, filled);
    filled += copied;
    rest = piece.subarray(copied);
  };

  watch.signal.addEventListener('abort', onAbort);
  body.on('end', settle).on('close', settle).on('error', settle);
  body.on('data', (piece: Buffer) => {
    watch.restart();
    take(piece);
    if (filled < buffer.length) return;
    body.pause();
    wake();
  });
  try {
    while (filled > 0 || !outcome) {
      if (filled < buffer.length && !outcome) {
        watch.restart();
        body.resume();
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
      watch.pause();
      if (filled > 0) yield buffer.subarray(0, filled);
      watch.signal.throwIfAborted();
      filled = 0;
      take(rest);
    }
    if (outcome.error) throw outcome.error;
  } finally {
    watch.signal.removeEventListener('abort', onAbort);
  }
}
