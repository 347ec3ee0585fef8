import { JobError } from '@tallyline/contracts';
import type { Origin, Upload } from '@tallyline/jobs';
import { type Download, download, OutboundError } from '@tallyline/outbound';
import type { Settings } from '@tallyline/runtime';
import { type ObjectStore, putChecked } from '@tallyline/storage';
import { assembleResumable } from '@tallyline/storage/resumable';

const IDLE_MS = 60_000;
/** A source must send this much in each `IMPORT_TRICKLE_MS`. That time is counted in so many samples. */
const TRICKLE_BYTES = 64 << 10;
const SAMPLES = 8;

type ImportSettings = Pick<Settings, 'maxUploadBytes' | 'outboundAllowHosts' | 'importTrickleMs'>;

interface Target {
  store: ObjectStore;
  tenant: string;
  key: string;
  /** The room left in the tenant's quota. */
  quotaBytes: number;
  signal: AbortSignal;
  onProgress(fraction: number): void;
}

/** Brings a job's file into the store as one object, from a URL or from the pieces of a resumable upload. */
export async function importUpload(origin: Origin, target: Target, settings: ImportSettings): Promise<Upload> {
  if (origin.kind === 'resumable') {
    const { uploadId: id, size } = origin;
    checkQuota(size, target);
    return assembleResumable(target.store, { tenant: target.tenant, id }, { ...target, size });
  }
  try {
    return await importUrl(origin.url, target, settings);
  } catch (error) {
    if (!(error instanceof OutboundError)) throw error;
    throw new JobError('FETCH_FAILED', `The URL could not be fetched: ${error.message}.`);
  }
}

function checkQuota(size: number, { quotaBytes }: Target): void {
  if (size <= quotaBytes) return;
  throw new JobError('QUOTA_EXCEEDED', 'The file would pass your quota of stored bytes. Delete jobs to make room.');
}

async function importUrl(url: string, target: Target, settings: ImportSettings): Promise<Upload> {
  const { store, key, signal, onProgress } = target;
  const checkSize = (size: number): void => {
    checkQuota(size, target);
    if (size <= settings.maxUploadBytes) return;
    const limit = `${settings.maxUploadBytes} bytes (MAX_UPLOAD_BYTES)`;
    throw new JobError('LIMIT_EXCEEDED', `The file at the URL is over the limit of ${limit}.`);
  };
  const pace = new Pace(settings.importTrickleMs);
  const outbound = { allowHosts: settings.outboundAllowHosts ?? [], idleMs: IDLE_MS };
  let file: Download | undefined;

  async function* measured({ body, length, received }: Download): AsyncGenerator<Uint8Array> {
    let size = 0;
    for await (const chunk of body) {
      size += chunk.length;
      checkSize(size);
      if (length) onProgress(received() / length);
      pace.pause(received());
      yield chunk;
      pace.resume();
    }
    pace.pause(received());
  }

  try {
    file = await download(url, { ...outbound, signal: AbortSignal.any([signal, pace.signal]) });
    checkSize(file.length ?? 0);
    return { ...(await putChecked(store, key, measured(file), { signal })), charset: file.charset };
  } catch (error) {
    throw pace.signal.aborted ? pace.signal.reason : error;
  } finally {
    pace.stop();
    file?.close();
  }
}

/** Aborts a download that trickles. Time spent paused, which is waiting for the store, is not held against the source. */
class Pace {
  readonly #controller = new AbortController();
  readonly signal = this.#controller.signal;
  readonly #timer: NodeJS.Timeout;
  #isPaused = false;
  #slowSamples = 0;
  #goal = TRICKLE_BYTES;

  constructor(windowMs: number) {
    this.#timer = setInterval(() => {
      if (this.#isPaused || ++this.#slowSamples <= SAMPLES) return;
      const reason = `it sent less than ${TRICKLE_BYTES >> 10} KiB in ${windowMs / 1000} s`;
      this.#controller.abort(new OutboundError(reason));
    }, windowMs / SAMPLES);
  }

  pause(receivedBytes: number): void {
    this.#isPaused = true;
    if (receivedBytes < this.#goal) return;
    this.#goal = receivedBytes + TRICKLE_BYTES;
    this.#slowSamples = 0;
  }

  resume(): void {
    this.#isPaused = false;
  }

  stop(): void {
    clearInterval(this.#timer);
  }
}
