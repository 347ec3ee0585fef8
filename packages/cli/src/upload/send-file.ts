import { stat } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import {
  type FileLike,
  type Job,
  JobFailedError,
  type JobOptions,
  type Tallyline,
  TallylineError,
} from '@tallyline/client';
import type { NamedPath } from '../data-files.ts';
import { type Bookmark, openBookmark } from './bookmark.ts';
import { diskFile } from './disk-file.ts';
import { rereadable } from './inputs.ts';
import { saveResults } from './result-files.ts';

/** Below this, sending a file again costs less than having a processor join its pieces. */
const RESUMABLE_BYTES = 64 * 1024 * 1024;

export interface Sending {
  file: string;
  /** With `--together`, the files that `file` stands for. */
  together?: NamedPath[] | undefined;
  /** What its results' paths begin with. */
  stem: string;
  options: JobOptions;
  onProgress(stage: 'uploading' | 'processing', fraction: number): void;
}

export type Outcome = { file: string; jobId?: string } & (
  | { job: Job; saved: string[] }
  | { job?: Job; error: string; code?: string }
);

async function sizeOf(path: string): Promise<{ size: number; mtimeMs: number }> {
  const info = await stat(path);
  if (!info.isFile()) throw new Error('It is not a regular file');
  return info;
}

async function uploadTogether(
  client: Tallyline,
  found: NamedPath[],
  { options, onProgress }: Sending,
): Promise<string> {
  const files: FileLike[] = [];
  for (const file of found) {
    const path = await rereadable(file.path);
    files.push({ ...diskFile(path, 0, (await sizeOf(path)).size), name: file.name });
  }
  return client.uploadTogether(files, {
    options,
    onProgress: ({ sent, total = 1 }) => onProgress('uploading', sent / total),
  });
}

/** Takes one file from the disk to its saved results. A failure is an outcome, so that the other files go on. */
export async function sendFile(client: Tallyline, sending: Sending): Promise<Outcome> {
  const { file, together, stem, options, onProgress } = sending;
  let bookmark: Bookmark | undefined;
  let jobId: string | undefined;

  async function uploadAlone(): Promise<string> {
    const path = await rereadable(file);
    const info = await sizeOf(path);
    const resumable = info.size >= RESUMABLE_BYTES;
    if (resumable && path === file) {
      bookmark = await openBookmark(`${stem}.upload`, [resolve(file), info.size, info.mtimeMs, options]);
    }
    return client.upload(diskFile(path, 0, info.size), {
      options: { title: file === '-' ? 'stdin' : basename(file), ...options },
      resumable,
      idempotencyKey: bookmark?.idempotencyKey,
      onProgress: ({ sent }) => onProgress('uploading', sent / info.size),
    });
  }

  try {
    jobId = await (together ? uploadTogether(client, together, sending) : uploadAlone());
    const job = await client.wait(jobId, { onProgress: ({ progress }) => onProgress('processing', progress / 100) });
    const saved = await saveResults(client, job, stem);
    await bookmark?.remove();
    return { file, jobId, job, saved };
  } catch (error) {
    if (!(error instanceof TallylineError)) return { file, jobId, error: (error as Error).message };
    const job = error instanceof JobFailedError ? error.job : undefined;
    // With its bookmark, the next run would only be led to the same failed or deleted job.
    if (job || error.status === 404 || error.status === 409) await bookmark?.remove();
    return { file, jobId, job, error: error.message, code: error.code };
  }
}
