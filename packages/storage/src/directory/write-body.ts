import type { FileHandle } from 'node:fs/promises';
import { interruptible } from '../interruptible.ts';
import { diskFault } from './faults.ts';

const MAX_WAITING_BYTES = 1024 * 1024;
const MAX_WAITING_CHUNKS = 1024;
const SYNC_EVERY_BYTES = 16 * 1024 * 1024;

/**
 * Writes a body to a file and gives its size. Receiving, writing and syncing overlap: chunks that arrive during one
 * write go together in the next, and the disk is kept busy on the way, so the last sync has little left to do.
 */
export async function writeBody(
  file: FileHandle,
  body: AsyncIterable<Uint8Array>,
  signal?: AbortSignal,
): Promise<number> {
  const failure = new AbortController();
  const fail = (error: unknown): void => failure.abort(error);
  const stop = signal ? AbortSignal.any([signal, failure.signal]) : failure.signal;
  let waiting: Uint8Array[] = [];
  let [received, taken, synced] = [0, 0, 0];
  let writing: Promise<void> | undefined;
  let syncing: Promise<void> | undefined;

  const sync = async (): Promise<void> => {
    synced = taken;
    await file.datasync().catch(diskFault).catch(fail);
    syncing = undefined;
  };
  const write = async (): Promise<void> => {
    const chunks = waiting;
    waiting = [];
    taken = received;
    await writeAll(file, chunks).catch(diskFault).catch(fail);
    if (taken - synced >= SYNC_EVERY_BYTES) syncing ??= sync();
    writing = waiting.length > 0 && !stop.aborted ? write() : undefined;
  };

  try {
    for await (const chunk of interruptible(body, stop)) {
      waiting.push(chunk);
      received += chunk.length;
      writing ??= write();
      if (received - taken >= MAX_WAITING_BYTES || waiting.length >= MAX_WAITING_CHUNKS) await writing;
    }
  } finally {
    while (writing) await writing;
    await syncing;
  }
  stop.throwIfAborted();
  return received;
}

async function writeAll(file: FileHandle, chunks: Uint8Array[]): Promise<void> {
  const { bytesWritten } = await file.writev(chunks);
  // A full disk causes a short write, with no error. Writing the rest then throws ENOSPC.
  if (bytesWritten < chunks.reduce((bytes, chunk) => bytes + chunk.length, 0)) {
    await file.writeFile(Buffer.concat(chunks).subarray(bytesWritten));
  }
}
