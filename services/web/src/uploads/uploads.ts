import type { UploadOptions } from '@tallyline/client';
import { goTo, jobAddress, openJobId, START_ADDRESS } from '../route.ts';
import { askForKeyIfRefused } from '../service/cache.ts';
import { service } from '../service/connection.ts';
import { refreshHistory } from '../service/jobs.ts';
import { startingOptions } from '../service/launch.ts';
import { makeTrendOptional } from '../service/optional-trend.ts';
import { createStore } from '../store.ts';
import { withResumeKey } from './resume.ts';

/** Of a browser's six connections to a server, two carry progress and one must stay free for everything else. */
const AT_ONCE = 3;
/** From here on, starting again after a lost connection costs more than sending in pieces. */
const RESUMABLE_FROM_BYTES = 32_000_000;

export interface Upload {
  key: number;
  file: File;
  /** A file that came alone opens as soon as it has been sent. */
  alone: boolean;
  control: AbortController;
  /** Undefined while it waits its turn. */
  sent?: number;
  error?: Error;
  jobId?: string;
}

export const uploads = createStore<Upload[]>([]);
let nextKey = 0;

export const isUnderWay = (upload: Upload): boolean => !upload.jobId && !upload.error;

function update(key: number, change: Partial<Upload>): void {
  uploads.set(uploads.get().map((upload) => (upload.key === key ? { ...upload, ...change } : upload)));
}

export function addFiles(files: readonly File[]): void {
  if (files.length === 0) return;
  const kept = uploads.get().filter(isUnderWay);
  const alone = files.length === 1 && kept.length === 0;
  uploads.set([...kept, ...files.map((file) => ({ key: nextKey++, file, alone, control: new AbortController() }))]);
  goTo(START_ADDRESS);
  sendNext();
}

export function removeUpload(upload: Upload): void {
  upload.control.abort();
  uploads.set(uploads.get().filter(({ key }) => key !== upload.key));
}

export function retryUpload({ key }: Upload): void {
  update(key, { error: undefined, sent: undefined });
  sendNext();
}

/** Smallest first, so that a few large files do not hold up many small ones. */
function sendNext(): void {
  const underWay = uploads.get().filter(isUnderWay);
  const waiting = underWay.filter(({ sent }) => sent === undefined).sort((a, b) => a.file.size - b.file.size);
  const free = AT_ONCE - (underWay.length - waiting.length);
  for (const upload of waiting.slice(0, free)) void send(upload).finally(sendNext);
}

/** To the network layer, a folder or a file that has since changed looks like a lost connection. */
async function checkReadable(file: File): Promise<void> {
  await file
    .slice(0, 1)
    .arrayBuffer()
    .catch(() => Promise.reject(new Error('This cannot be read. If it is a folder, add the files inside it.')));
  if (file.size === 0) throw new Error('This file is empty.');
}

async function send(upload: Upload): Promise<void> {
  const { key, file } = upload;
  update(key, { sent: 0 });
  try {
    await checkReadable(file);
    const call: UploadOptions = {
      options: startingOptions(file.size),
      signal: upload.control.signal,
      onProgress: ({ sent }) => update(key, { sent }),
    };
    const jobId = await (file.size < RESUMABLE_FROM_BYTES
      ? service().upload(file, call)
      : withResumeKey(file, (idempotencyKey) => service().upload(file, { ...call, resumable: true, idempotencyKey })));
    makeTrendOptional(jobId);
    update(key, { jobId });
    refreshHistory();
    if (upload.alone && uploads.get().length === 1 && !openJobId()) {
      uploads.set([]);
      goTo(jobAddress(jobId));
    }
  } catch (error) {
    askForKeyIfRefused(error);
    update(key, { error: error as Error });
  }
}

// A job outlives the page, but a file that is still being sent does not.
addEventListener('beforeunload', (event) => {
  if (uploads.get().some(isUnderWay)) event.preventDefault();
});
