import { on } from 'node:events';
import type { Readable } from 'node:stream';

/** How many chunks may wait for the reader, each of them 64 KiB at most. */
const WAITING_CHUNKS = 8;

/**
 * A stream's chunks as they came. The stream's own iterator joins waiting chunks, which copies every byte, and
 * destroys the stream when the reader stops early, which would close the socket before an error could be sent.
 */
export async function* chunksOf(stream: Readable, signal: AbortSignal): AsyncGenerator<Buffer> {
  signal.throwIfAborted();
  // A stream that failed before anybody listened emits nothing more.
  if (stream.destroyed) throw stream.errored ?? new Error('The stream closed before it was read');
  try {
    const events = on(stream, 'data', { signal, close: ['end'], highWaterMark: WAITING_CHUNKS });
    for await (const [chunk] of events) yield chunk;
  } catch (error) {
    signal.throwIfAborted();
    throw error;
  } finally {
    stream.pause();
  }
}
