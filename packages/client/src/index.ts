export type {
  Analysis,
  DepartmentRow,
  Detected,
  FileReport,
  Job,
  JobErrorCode,
  JobList,
  JobOptions,
  JobStatus,
  Preview,
  ReadOptions,
  RejectedRow,
  Rejects,
  Token,
  Trend,
  TrendRow,
  Usage,
  Warning,
} from '@tallyline/contracts';
export type { FileLike, Uploadable } from './body.ts';
export { Tallyline } from './client.ts';
export { type ErrorCode, JobFailedError, TallylineError } from './errors.ts';
export type * from './types.ts';
