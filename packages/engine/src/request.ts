import type { ReadOptions } from '@tallyline/contracts';

export interface Limits {
  /** Distinct names; with `period`, distinct pairs of name and period. */
  maxGroups: number;
  maxUnpackedBytes: number;
  /** How many of a range's skipped rows are listed, if fewer than 100,000 are wanted. Warnings need the first. */
  maxRejects?: number;
}

export interface AnalysisRequest {
  options: ReadOptions;
  limits: Limits;
}

export interface Watch {
  /** Called at least once a mebibyte with the stored bytes read so far by this step. It may throw to stop the work. */
  onProgress?: ((bytes: number) => void) | undefined;
  /** Called when the step has let go of memory and is about to need more: a good moment to collect garbage. */
  onRelease?: (() => void) | undefined;
  signal?: AbortSignal | undefined;
}

export function report(watch: Watch, bytes: number): void {
  watch.signal?.throwIfAborted();
  watch.onProgress?.(bytes);
}
