export type {
  DepartmentRow,
  Detected,
  Job,
  JobErrorCode,
  JobOptions,
  JobStatus,
  ReadOptions,
  RejectedRow,
  TrendRow,
  Warning,
} from '@tallyline/contracts';
export type { FileLike, Uploadable } from './body.ts';
export { Tallyline } from './client.ts';
export { JobFailedError, TallylineError } from './errors.ts';
export type * from './types.ts';
