import { ObjectNotFoundError } from '../errors.ts';
import type { ObjectStore } from '../store.ts';
import { Pieces } from './pieces.ts';
import { piecesOf, type ResumableRef, readRecord, recordKey } from './record.ts';

interface Target {
  key: string;
  size: number;
  signal: AbortSignal;
  onProgress(fraction: number): void;
}

/** Joins a finished upload's pieces into one object, then removes them. Safe to run again after a crash. */
export async function assembleResumable(store: ObjectStore, upload: ResumableRef, target: Target): Promise<void> {
  const { key, size, signal, onProgress } = target;
  const record = await readRecord(store, upload);
  if (!record) throw new ObjectNotFoundError(recordKey(upload));
  const folder = piecesOf(upload, record);

  async function* joined(): AsyncGenerator<Uint8Array> {
    let copied = 0;
    for await (const piece of new Pieces(store, folder).read(size)) {
      yield piece;
      copied += piece.length;
      onProgress(copied / size);
    }
  }

  const isJoined = async (): Promise<boolean> => (await store.stat(key))?.size === size;
  try {
    if (!(await isJoined())) await store.putStream(key, joined(), { signal, expectedBytes: size });
  } catch (error) {
    // An earlier run, presumed dead, may have finished the object meanwhile and deleted the pieces.
    if (!(error instanceof ObjectNotFoundError && (await isJoined()))) throw error;
  }
  await store.deletePrefix(folder);
}
