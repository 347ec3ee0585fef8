import type { Chunks, Source } from '@tallyline/csv';
import type { UnpackOptions } from './archive/unpack.ts';

/** What a reader of one format is given. */
export interface Contents {
  /** For the formats that are read out of order, which are never gzipped. */
  source: Source;
  options: UnpackOptions;
  /** For those that are text: all of it, unpacked and in UTF-8. Progress is reported only if `reports`. */
  text(reports: boolean): Chunks;
}
