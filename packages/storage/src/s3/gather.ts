import type { Readable } from 'node:stream';
import type { SilenceWatch } from './silence.ts';

/** A multiple of the size of a checksum's block, so that a block need not be copied again to be verified. */
const CHUNK_BYTES = 512 << 10;

/**
 * Yields a response's body in large chunks, through one buffer that is used again. A socket gives pieces of any size,
 * and passing each up through the readers would cost more than totalling it. What came before a fault is yielded
 * first. Only the time spent waiting for the server counts as its silence.
 */
export async function* gather(body: Readable, length: number, watch: SilenceWatch): AsyncGenerator<Uint8Array> {
  const buffer = Buffer.allocUnsafeSlow(length > 0 && length < CHUNK_BYTES ? length : CHUNK_BYTES);
  /** What has arrived and is not yet in the buffer. */
  const pieces: Buffer[] = [];
  let waitingBytes = 0;
  let outcome: { error?: unknown } | undefined;
  let wake: (() => void) | undefined;
  const settle = (error?: unknown): void => {
    outcome ??= { error };
    wake?.();
  };
  const onAbort = (): void => settle(watch.signal.reason);

  function fill(): Buffer {
    let filled = 0;
    while (filled < buffer.length) {
      const piece = pieces.shift();
      if (!piece) break;
      const copied = piece.copy(buffer, filled);
      if (copied < piece.length) pieces.unshift(piece.subarray(copied));
      filled += copied;
    }
    waitingBytes -= filled;
    return buffer.subarray(0, filled);
  }

  watch.signal.addEventListener('abort', onAbort);
  body.on('end', settle).on('close', settle).on('error', settle);
  body.on('data', (piece: Buffer) => {
    pieces.push(piece);
    waitingBytes += piece.length;
    if (wake) watch.restart();
    if (waitingBytes < buffer.length) return;
    // A caller that keeps up is back before the next piece, and so is spared the system calls of a pause.
    if (wake) wake();
    else body.pause();
  });
  try {
    while (waitingBytes > 0 || !outcome) {
      if (waitingBytes < buffer.length && !outcome) {
        watch.restart();
        body.resume();
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
        wake = undefined;
      }
      watch.pause();
      if (waitingBytes > 0) yield fill();
      watch.signal.throwIfAborted();
    }
    if (outcome.error) throw outcome.error;
  } finally {
    watch.signal.removeEventListener('abort', onAbort);
  }
}
