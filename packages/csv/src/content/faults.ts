import { JobError } from '@tallyline/contracts/errors';

export const unsupported = (what: string, advice = 'Save the table as CSV or .xlsx.'): JobError =>
  new JobError('UNSUPPORTED_FORMAT', `${what}. ${advice}`);

export const corrupt = (what: string): JobError =>
  new JobError('CORRUPT_FILE', `${what}. Make or copy the file again, and send all of it.`);

export const unpacksTooFar = (maxBytes: number): JobError =>
  new JobError('LIMIT_EXCEEDED', `The file unpacks to more than ${maxBytes} bytes. Split it into smaller files.`);
