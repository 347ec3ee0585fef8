import { JobError } from '@tallyline/contracts';
import type { Origin, Upload } from '@tallyline/jobs';
import { download, OutboundError } from '@tallyline/outbound';
import type { Settings } from '@tallyline/runtime';
import { type ObjectStore, putChecked } from '@tallyline/storage';
import { assembleResumable } from '@tallyline/storage/resumable';

const IDLE_MS = 60_000;

type ImportSettings = Pick<Settings, 'maxUploadBytes' | 'outboundAllowHosts'>;

interface Target {
  store: ObjectStore;
  tenant: string;
  key: string;
  signal: AbortSignal;
  onProgress(fraction: number): void;
}

/** Brings a job's file into the store as one object, from a URL or from the pieces of a resumable upload. */
export async function importUpload(origin: Origin, target: Target, settings: ImportSettings): Promise<Upload> {
  if (origin.kind === 'resumable') {
    const { uploadId: id, size } = origin;
    return assembleResumable(target.store, { tenant: target.tenant, id }, { ...target, size });
  }
  try {
    return await importUrl(origin.url, target, settings);
  } catch (error) {
    if (!(error instanceof OutboundError)) throw error;
    throw new JobError('FETCH_FAILED', `The URL could not be fetched: ${error.message}.`);
  }
}

async function importUrl(url: string, target: Target, settings: ImportSettings): Promise<Upload> {
  const { store, key, signal, onProgress } = target;
  const file = await download(url, { allowHosts: settings.outboundAllowHosts ?? [], idleMs: IDLE_MS, signal });
  const checkSize = (size: number): void => {
    if (size <= settings.maxUploadBytes) return;
    const limit = `${settings.maxUploadBytes} bytes (MAX_UPLOAD_BYTES)`;
    throw new JobError('LIMIT_EXCEEDED', `The file at the URL is over the limit of ${limit}.`);
  };

  async function* measured(): AsyncGenerator<Uint8Array> {
    let size = 0;
    for await (const chunk of file.body) {
      size += chunk.length;
      checkSize(size);
      if (file.length) onProgress(file.received() / file.length);
      yield chunk;
    }
  }

  try {
    checkSize(file.length ?? 0);
    return { ...(await putChecked(store, key, measured(), { signal })), charset: file.charset };
  } finally {
    file.close();
  }
}
