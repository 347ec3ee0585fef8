import Type from 'typebox';
import type { ApiErrorCode } from '../api-errors.ts';
import { Job } from '../job.ts';
import { Analysis, Deleted, JobList, Rejects, Token, Trend, Usage } from '../replies.ts';
import {
  AnalysisQuery,
  DownloadQuery,
  JobParams,
  JobsQuery,
  PageQuery,
  StatusQuery,
  TokenRequest,
  TrendQuery,
} from '../requests.ts';
import { Preview } from '../result.ts';
import { EXAMPLES } from './examples.ts';
import { GUARDED, header, json, refusals, TEXT } from './parts.ts';

const OF_A_JOB: ApiErrorCode[] = [...GUARDED, 'JOB_NOT_FOUND'];
const OF_A_PART: ApiErrorCode[] = [...OF_A_JOB, 'JOB_NOT_COMPLETED', 'PART_NOT_FOUND'];
const job = { tag: 'Jobs', params: JobParams };
const result = { tag: 'Results', params: JobParams, allowsToken: true };

const jobOrEvents = {
  description: 'The job',
  content: {
    'application/json': { schema: Job, example: EXAMPLES.job },
    'text/event-stream': { schema: TEXT, example: `data: ${JSON.stringify(EXAMPLES.job)}\n\n` },
  },
};

export const readingRoutes = {
  status: {
    method: 'GET',
    url: '/api/status/:id',
    schema: {
      ...job,
      allowsToken: true,
      summary: 'Follow a job',
      description:
        'Server-sent events whose data is the job: its state now, then each change, until the final one. If the ' +
        'stream ends sooner, connect again. With `Accept: application/json`, or with `wait`, the job once.',
      querystring: StatusQuery,
      response: { 200: jobOrEvents, ...refusals(...OF_A_JOB) },
    },
  },
  listJobs: {
    method: 'GET',
    url: '/api/jobs',
    schema: {
      tag: job.tag,
      allowsToken: true,
      summary: 'List your jobs, newest first',
      description: 'A page filtered by status can at times be short, or empty, and still have a nextCursor.',
      querystring: JobsQuery,
      response: { 200: json('A page of jobs', JobList, EXAMPLES.jobs), ...refusals(...GUARDED) },
    },
  },
  getJob: {
    method: 'GET',
    url: '/api/jobs/:id',
    schema: {
      ...job,
      allowsToken: true,
      summary: 'Read a job',
      response: { 200: json('The job', Job, EXAMPLES.job), ...refusals(...OF_A_JOB) },
    },
  },
  createToken: {
    method: 'POST',
    url: '/api/tokens',
    schema: {
      tag: 'Tokens',
      summary: 'Make a short-lived token for a browser',
      description: 'It can upload files and rows, and read the jobs that it made. It dies with the key that made it.',
      body: TokenRequest,
      bodyExample: { expiresInSeconds: 900, maxBytes: 100_000_000 },
      response: {
        200: json('The token', Token, { token: 'tlt_eyJpZCI6….3q2-7w…', expiresAt: 1_790_000_900_000 }),
        ...refusals(...GUARDED, 'UPLOAD_TOO_LARGE'),
      },
    },
  },
  usage: {
    method: 'GET',
    url: '/api/usage',
    schema: {
      tag: job.tag,
      summary: 'Count your jobs and their bytes, as quotas do',
      response: {
        200: json('Your usage', Usage, { jobs: 12, pendingJobs: 1, storedBytes: 48_213 }),
        ...refusals(...GUARDED),
      },
    },
  },
  cancelJob: {
    method: 'POST',
    url: '/api/jobs/:id/cancel',
    schema: {
      ...job,
      summary: 'Stop a job and keep its record',
      response: { 200: json('The cancelled job', Job, EXAMPLES.cancelled), ...refusals(...OF_A_JOB, 'JOB_ENDED') },
    },
  },
  deleteJob: {
    method: 'DELETE',
    url: '/api/analysis/:id',
    schema: {
      ...job,
      summary: 'Stop a job and remove it with its files',
      response: { 200: json('It is gone', Deleted, { success: true }), ...refusals(...OF_A_JOB) },
    },
  },
  analysis: {
    method: 'GET',
    url: '/api/analysis/:id',
    schema: {
      ...result,
      summary: 'Read the totals',
      querystring: AnalysisQuery,
      response: {
        200: json('The job and a page of its departments', Analysis, EXAMPLES.analysis),
        ...refusals(...OF_A_JOB),
      },
    },
  },
  trend: {
    method: 'GET',
    url: '/api/analysis/:id/trend',
    schema: {
      ...result,
      summary: 'Read the totals by period',
      querystring: TrendQuery,
      response: { 200: json('A page of the trend', Trend, EXAMPLES.trend), ...refusals(...OF_A_PART) },
    },
  },
  rejects: {
    method: 'GET',
    url: '/api/analysis/:id/rejects',
    schema: {
      ...result,
      summary: 'Read the skipped rows',
      querystring: PageQuery,
      response: {
        200: json('A page of the first 100,000 skipped rows', Rejects, EXAMPLES.rejects),
        ...refusals(...OF_A_JOB, 'JOB_NOT_COMPLETED'),
      },
    },
  },
  preview: {
    method: 'GET',
    url: '/api/analysis/:id/preview',
    schema: {
      ...result,
      summary: "See the file's first rows, and the columns worth asking about",
      description: 'For any job whose file is stored, also one that is still running or that failed on its columns.',
      response: {
        200: json('The beginning of the file as it is read', Preview, EXAMPLES.preview),
        ...refusals(...OF_A_JOB, 'PART_NOT_FOUND', 'SOURCE_UNAVAILABLE'),
      },
    },
  },
  download: {
    method: 'GET',
    url: '/api/download/:id',
    schema: {
      ...result,
      summary: 'Download a CSV file',
      querystring: DownloadQuery,
      response: {
        302: {
          description: 'The file is at a fresh link',
          headers: { Location: header('Presigned, good for an hour') },
        },
        ...refusals(...OF_A_PART),
      },
    },
  },
  signedFile: {
    method: 'GET',
    url: '/api/files/*',
    schema: {
      tag: result.tag,
      needsNoKey: true,
      summary: 'Open a presigned link',
      description: 'Where download links point when there is no S3 bucket. Use them as given; do not build them.',
      parameters: [{ name: 'key', in: 'path', required: true, schema: TEXT }],
      response: {
        200: { description: 'The file', content: { 'text/csv': { schema: Type.Unsafe<unknown>(TEXT) } } },
        ...refusals('LINK_INVALID', 'JOB_NOT_FOUND', 'INTERNAL', 'STORE_DAMAGED', 'UNAVAILABLE'),
      },
    },
  },
} as const;
