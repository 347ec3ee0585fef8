import { JobOptions, validator } from '@tallyline/contracts';
import { FORMAT, LaterReleaseError } from '../format.ts';
import type { Manifest } from '../records.ts';

const validate = validator(JobOptions, 'INVALID_OPTION', 'option');

/**
 * Ingest stores only valid options, so one that is invalid here was added by a later release. Checking before a job is
 * run or reported on is what lets a release add an option, or a value of one, without a new stored format.
 */
export function checkOptions({ format, options }: Manifest): void {
  try {
    if (format === FORMAT) validate(options);
  } catch {
    throw new LaterReleaseError('it has an option that this release does not know');
  }
}
