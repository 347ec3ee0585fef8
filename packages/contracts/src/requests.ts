import Type, { type Static } from 'typebox';
import { JobStatus } from './job.ts';
import { JobOptions } from './options.ts';

/** The most uploaded files that one job can have. */
export const MAX_FILES = 10_000;

const closed = { additionalProperties: false };
const cell = (description: string) =>
  Type.Optional(Type.Union([Type.String(), Type.Number(), Type.Null()], { description }));

export const JsonRow = Type.Object(
  {
    department: cell('Required, unless the options name other fields'),
    date: cell('As a file would have it, such as 2023-08-01'),
    sales: cell('Required, unless the options name other fields'),
  },
  { additionalProperties: true, description: 'Options can name any other field that holds no object or array' },
);

export const JsonUpload = Type.Object(
  {
    title: JobOptions.properties.title,
    data: Type.Array(JsonRow, {
      minItems: 1,
      description: 'Send a number of more than 15 digits as a string. Row n is line n + 1 among the rejects',
    }),
    options: Type.Optional(JobOptions),
  },
  closed,
);
export type JsonUpload = Static<typeof JsonUpload>;

export const UrlUpload = Type.Object(
  {
    url: Type.String({ minLength: 1, maxLength: 8000, description: 'An http or https address' }),
    title: JobOptions.properties.title,
    options: Type.Optional(JobOptions),
  },
  closed,
);
export type UrlUpload = Static<typeof UrlUpload>;

export const ReportRequest = Type.Object(
  {
    sourceJobId: Type.Optional(Type.String({ description: 'The job whose upload is read again' })),
    sourceJobIds: Type.Optional(
      Type.Array(Type.String(), {
        minItems: 1,
        maxItems: MAX_FILES,
        description: 'In place of sourceJobId: jobs whose uploads are read as one',
      }),
    ),
    kind: Type.Enum(['totals', 'rows'], { description: 'Totals, or the matching rows themselves' }),
    inherit: Type.Optional(Type.Boolean({ description: 'false takes no option from the source jobs. Default: true' })),
    options: Type.Optional(JobOptions),
  },
  closed,
);
export type ReportRequest = Static<typeof ReportRequest>;

export const TokenRequest = Type.Object(
  {
    expiresInSeconds: Type.Optional(Type.Integer({ minimum: 1, maximum: 86_400, description: 'Default: an hour' })),
    maxBytes: Type.Optional(
      Type.Integer({ minimum: 1, maximum: Number.MAX_SAFE_INTEGER, description: 'The most bytes in each upload' }),
    ),
  },
  closed,
);
export type TokenRequest = Static<typeof TokenRequest>;

export const JobParams = Type.Object({ id: Type.String({ description: "The job's id" }) });

export const StatusQuery = Type.Object({
  wait: Type.Optional(
    Type.Number({ minimum: 0, maximum: 300, description: 'Reply with JSON once the job ends, or after these seconds' }),
  ),
});
export type StatusQuery = Static<typeof StatusQuery>;

export const PageQuery = Type.Object({
  offset: Type.Optional(Type.Integer({ minimum: 0, maximum: Number.MAX_SAFE_INTEGER, default: 0 })),
  limit: Type.Optional(Type.Integer({ minimum: 1, maximum: 100_000, default: 10_000 })),
});
export type PageQuery = Static<typeof PageQuery>;

export const Sort = Type.String({
  minLength: 1,
  maxLength: 1100,
  description: 'department (the default), total, or the name of a measure. -total and -NAME put the greatest first',
});

export const AnalysisQuery = Type.Object({
  ...PageQuery.properties,
  sort: Type.Optional(Sort),
  search: Type.Optional(
    Type.String({ maxLength: 200, description: 'Only departments whose name holds this text, in any case' }),
  ),
});
export type AnalysisQuery = Static<typeof AnalysisQuery>;

export const TrendQuery = Type.Object({
  ...PageQuery.properties,
  department: Type.Optional(
    Type.String({ description: 'Only this department, named exactly as in `data`. Not with `top`' }),
  ),
  top: Type.Optional(
    Type.Integer({
      minimum: 1,
      maximum: 20,
      description:
        'Name only this many departments, those with the largest totals of either sign; add up the rest as ""',
    }),
  ),
});
export type TrendQuery = Static<typeof TrendQuery>;

export const DownloadQuery = Type.Object({
  part: Type.Optional(Type.Enum(['result', 'rejects', 'trend'], { default: 'result' })),
});
export type DownloadQuery = Static<typeof DownloadQuery>;

const moment = (description: string) =>
  Type.Optional(
    Type.String({
      pattern: '^(\\d{1,15}|\\d{4}-\\d\\d-\\d\\d(T\\d\\d:\\d\\d(:\\d\\d(\\.\\d+)?)?(Z|[+-]\\d\\d:\\d\\d))?)$',
      description: `${description}: a day in UTC such as 2024-03-31, a time such as 2024-03-31T12:00:00Z, or epoch milliseconds`,
    }),
  );

export const JobsQuery = Type.Object({
  status: Type.Optional(
    Type.Union([JobStatus, Type.Array(JobStatus, { minItems: 1, maxItems: 20 })], {
      description: 'One status, or several with commas between',
    }),
  ),
  from: moment('Only jobs created then or later'),
  to: moment('Only jobs created then or earlier'),
  cursor: Type.Optional(Type.String({ maxLength: 200, description: 'The nextCursor of the page before' })),
  limit: Type.Optional(Type.Integer({ minimum: 1, maximum: 1000, default: 50 })),
  ids: Type.Optional(
    Type.String({
      pattern: '^[^,]+(,[^,]+){0,99}$',
      description: 'Up to 100 job ids with commas between. Gives those that exist, in that order, on one page',
    }),
  ),
});
export type JobsQuery = Static<typeof JobsQuery>;
