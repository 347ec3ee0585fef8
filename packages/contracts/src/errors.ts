/** Why a job failed. Running it again with the same bytes and options fails the same way. */
export const JOB_ERROR_CODES = [
  'COLUMN_NOT_FOUND',
  'COLUMN_AMBIGUOUS',
  'NUMBER_AMBIGUOUS',
  'DATE_AMBIGUOUS',
  'NO_VALID_ROWS',
  'TOO_MANY_SKIPPED',
  'DOUBTFUL',
  'UNSUPPORTED_FORMAT',
  'CORRUPT_FILE',
  'LIMIT_EXCEEDED',
  'TIMEOUT',
  'FETCH_FAILED',
  'SOURCE_DELETED',
  'QUOTA_EXCEEDED',
  'STORE_DAMAGED',
  'INTERNAL',
] as const;
export type JobErrorCode = (typeof JOB_ERROR_CODES)[number];

/** An option that would settle a failure or a warning, and the values worth trying. */
export interface Choice {
  option: string;
  candidates: string[];
}

/** Where in the file a fault lies. `column` is named as an option would name it. */
export interface Place {
  line?: number | undefined;
  column?: string | undefined;
}

/** A fault of the file or its options. Its message is for the user, and it is never retried. */
export class JobError extends Error {
  override readonly name = 'JobError';
  readonly code: JobErrorCode;
  readonly choices: Choice[];
  readonly place: Place;

  constructor(code: JobErrorCode, message: string, choices: Choice[] = [], place: Place = {}) {
    super(message);
    this.code = code;
    this.choices = choices;
    this.place = place;
  }
}
