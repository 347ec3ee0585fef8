import Type, { type Static } from 'typebox';
import { API_ERRORS, type ApiErrorCode } from './api-errors.ts';
import { Job } from './job.ts';
import { DepartmentRow, RejectedRow, TrendRow } from './result.ts';

export const Accepted = Type.Object({ jobId: Type.String(), message: Type.String() });
export type Accepted = Static<typeof Accepted>;

export const Page = Type.Object({
  offset: Type.Integer(),
  limit: Type.Integer(),
  total: Type.Integer({ description: 'The rows on all pages' }),
});
export type Page = Static<typeof Page>;

export const Analysis = Type.Object({
  job: Job,
  data: Type.Union([Type.Array(DepartmentRow), Type.Null()], {
    description: 'Null until the job has completed, and for a report of rows',
  }),
  page: Page,
});
export type Analysis = Static<typeof Analysis>;

export const Trend = Type.Object({ data: Type.Array(TrendRow), page: Page });
export type Trend = Static<typeof Trend>;

export const Rejects = Type.Object({ data: Type.Array(RejectedRow), page: Page });
export type Rejects = Static<typeof Rejects>;

export const JobList = Type.Object({
  jobs: Type.Array(Job),
  nextCursor: Type.Union([Type.String(), Type.Null()], { description: 'Null on the last page' }),
});
export type JobList = Static<typeof JobList>;

export const Token = Type.Object({
  token: Type.String({ description: 'Send it as an API key is sent' }),
  expiresAt: Type.Integer({ description: 'Milliseconds since the epoch' }),
});
export type Token = Static<typeof Token>;

export const Usage = Type.Object({
  jobs: Type.Integer(),
  pendingJobs: Type.Integer({ description: 'Those that are pending or processing' }),
  storedBytes: Type.Integer({ description: 'Their uploads, results and records' }),
});
export type Usage = Static<typeof Usage>;

export const Deleted = Type.Object({ success: Type.Literal(true) });
export type Deleted = Static<typeof Deleted>;

export const ErrorReply = Type.Object({
  error: Type.String({ description: 'What is wrong and what to do' }),
  code: Type.Unsafe<ApiErrorCode>(Type.Enum(Object.keys(API_ERRORS))),
  requestId: Type.String({ description: "Finds the request in the service's logs" }),
});
export type ErrorReply = Static<typeof ErrorReply>;

export const Health = Type.Object({ status: Type.Literal('ok') });
export type Health = Static<typeof Health>;

export const Readiness = Type.Object({
  status: Type.Enum(['ready', 'unavailable', 'stopping']),
  dependencies: Type.Record(Type.String(), Type.Enum(['up', 'down']), { description: 'redis and store' }),
});
export type Readiness = Static<typeof Readiness>;
