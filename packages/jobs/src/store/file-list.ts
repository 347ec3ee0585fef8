import type { ReadOptions } from '@tallyline/contracts';
import { type ObjectStore, putChecked, readWhole, StoreDamagedError, unseal } from '@tallyline/storage';
import type { JobRef, Manifest, Upload } from '../records.ts';
import { keyOf } from './keys.ts';

/*
 * The `upload` of a job over several files is a list of them, as an object of its own. Ten thousand would be too many for
 * the manifest, which is read from Redis at every request about the job.
 */

export interface ListedFile {
  name: string;
  /** Never `inline`: a copy of the bytes would outlive the deletion of the job that owns them. */
  upload: Upload;
  /** The job that owns the upload. For a part of a form, that is the job with the list. */
  ownerId: string;
  /** The bytes are inline in the owner's manifest. */
  isInManifest?: boolean;
  /** What it inherits from its source job. */
  options?: ReadOptions;
}

/** The size of a job's files together. */
export const bytesOf = ({ size, files }: Upload): number => files?.bytes ?? size;

export async function putFileList(store: ObjectStore, job: JobRef, files: ListedFile[]): Promise<Upload> {
  const list = await putChecked(store, keyOf(job, 'fileList'), [Buffer.from(JSON.stringify(files))]);
  const bytes = files.reduce((sum, { upload }) => sum + upload.size, 0);
  return { ...list, files: { count: files.length, bytes } };
}

/** The files of a job. One that has no list has one file. */
export async function readFiles(store: ObjectStore, manifest: Manifest, upload: Upload): Promise<ListedFile[]> {
  if (upload.files) return JSON.parse((await readWhole(store, upload)).toString());
  return [{ name: manifest.title, upload, ownerId: manifest.sourceJobId ?? manifest.id }];
}

/** The options that hold for this file alone. The job's override them. */
export const ownOptionsOf = ({ upload: { charset }, options }: ListedFile): ReadOptions => ({
  ...(charset && { charset }),
  ...options,
});

/** A listed file's upload, ready to be read. */
export async function uploadOf(store: ObjectStore, tenant: string, file: ListedFile): Promise<Upload> {
  if (!file.isInManifest) return file.upload;
  const key = keyOf({ tenant, id: file.ownerId }, 'manifest');
  const body = await store.get(key);
  if (!body) throw new StoreDamagedError(key, 'is missing');
  return (unseal(key, body, () => false) as Manifest).upload as Upload;
}
