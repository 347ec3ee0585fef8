export type CsvErrorCode =
  'MALFORMED_RECORD' | 'WRONG_CHARSET' | 'COLUMN_NOT_FOUND' | 'UNSUPPORTED_FORMAT' | 'CORRUPT_FILE' | 'LIMIT_EXCEEDED';

/** A fault of the input. A fault of the options is a `TypeError`, and an error of the source passes unchanged. */
export class CsvError extends Error {
  override readonly name = 'CsvError';
  readonly code: CsvErrorCode;
  /** Where the record at fault begins, counting from 1. */
  readonly line: number | undefined;

  constructor(code: CsvErrorCode, message: string, line?: number) {
    super(line === undefined ? message : `Line ${line}: ${message}`);
    this.code = code;
    this.line = line;
  }
}
