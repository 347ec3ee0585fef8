import type { AnalysisRequest, Limits } from '@tallyline/engine';
import type { Manifest, Upload } from '@tallyline/jobs';
import type { ObjectStore } from '@tallyline/storage';

/** A step of a job, as the thread that does it sees it. */
export interface Assignment {
  store: ObjectStore;
  limits: Limits;
  shardBytes: number;
  manifest: Manifest;
  upload: Upload;
  startedAt: number;
  signal: AbortSignal;
  /** Throws if the work must stop. Unlike the signal, it needs no turn of the event loop. */
  checkStop(): void;
  /** Frees the tables that the work has let go of. */
  reclaim(): void;
  report(part: string, points: number): void;
}

export function requestOf({ manifest, upload, limits }: Assignment): AnalysisRequest {
  const { title: _title, priority: _priority, timeoutMs: _timeoutMs, callbackUrl: _url, ...options } = manifest.options;
  return { limits, options: upload.charset ? { charset: upload.charset, ...options } : options };
}
