import { adoptObject, putChecked, type StoredObject } from '../checksums.ts';
import { isStoreDamaged, StoreDamagedError } from '../errors.ts';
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
export async function assembleResumable(
  store: ObjectStore,
  upload: ResumableRef,
  target: Target,
): Promise<StoredObject> {
  const { key, size, signal, onProgress } = target;
  const record = await readRecord(store, upload);
  if (!record) throw new StoreDamagedError(recordKey(upload), 'is missing');
  const folder = piecesOf(upload, record);
  const pieces = new Pieces(store, upload, record);

  async function* joined(): AsyncGenerator<Uint8Array> {
    let copied = 0;
    for await (const piece of pieces.read(size)) {
      yield piece;
      copied += piece.length;
      onProgress(copied / size);
    }
  }

  const isJoined = async (): Promise<boolean> => (await store.stat(key))?.size === size;
  let object: StoredObject | undefined;
  try {
    if (!(await isJoined())) object = await putChecked(store, key, joined(), { signal, expectedBytes: size });
  } catch (error) {
    // An earlier run, presumed dead, may have finished the object meanwhile and deleted the pieces.
    if (!(isStoreDamaged(error) && (await isJoined()))) throw error;
  }
  await store.deletePrefix(folder);
  return object ?? adoptObject(store, key, { signal });
}
