import type { ApiErrorCode } from '../api-errors.ts';
import { Job } from '../job.ts';
import { Analysis, Deleted, JobList, Rejects, Trend } from '../replies.ts';
import { ROUTES } from '../routes.ts';
import { EXAMPLES } from './examples.ts';
import { GUARDED, header, json, type Operation, reply, TEXT } from './parts.ts';

const OF_A_JOB: ApiErrorCode[] = [...GUARDED, 'JOB_NOT_FOUND'];
const OF_A_PART: ApiErrorCode[] = [...OF_A_JOB, 'JOB_NOT_COMPLETED', 'PART_NOT_FOUND'];
const jobs = { tag: 'Jobs', errors: OF_A_JOB };
const results = { tag: 'Results', errors: OF_A_PART };

export const readingOperations: Record<string, Operation> = {
  status: {
    ...ROUTES.status,
    ...jobs,
    summary: 'Follow a job',
    description:
      'Server-sent events whose data is the job: its state now, then each change, until the final one. If the stream ' +
      'ends sooner, connect again. With `Accept: application/json`, or with `wait`, the job once.',
    replies: {
      200: reply('The job', {
        ...json(Job, EXAMPLES.job),
        'text/event-stream': { schema: TEXT, example: `data: ${JSON.stringify(EXAMPLES.job)}\n\n` },
      }),
    },
  },
  listJobs: {
    ...ROUTES.listJobs,
    ...jobs,
    summary: 'List your jobs, newest first',
    description: 'A page filtered by status can be short, or empty, and still have a nextCursor.',
    replies: { 200: reply('A page of jobs', json(JobList, EXAMPLES.jobs)) },
    errors: GUARDED,
  },
  cancelJob: {
    ...ROUTES.cancelJob,
    ...jobs,
    summary: 'Stop a job and keep its record',
    replies: { 200: reply('The cancelled job', json(Job, EXAMPLES.cancelled)) },
    errors: [...OF_A_JOB, 'JOB_ENDED'],
  },
  deleteJob: {
    ...ROUTES.deleteJob,
    ...jobs,
    summary: 'Stop a job and remove it with its files',
    replies: { 200: reply('It is gone', json(Deleted, { success: true })) },
  },
  analysis: {
    ...ROUTES.analysis,
    ...results,
    summary: 'Read the totals',
    replies: { 200: reply('The job and a page of its departments', json(Analysis, EXAMPLES.analysis)) },
    errors: OF_A_JOB,
  },
  trend: {
    ...ROUTES.trend,
    ...results,
    summary: 'Read the totals by period',
    replies: { 200: reply('A page of the trend', json(Trend, EXAMPLES.trend)) },
  },
  rejects: {
    ...ROUTES.rejects,
    ...results,
    summary: 'Read the skipped rows',
    replies: { 200: reply('A page of the first 100,000 skipped rows', json(Rejects, EXAMPLES.rejects)) },
    errors: [...OF_A_JOB, 'JOB_NOT_COMPLETED'],
  },
  download: {
    ...ROUTES.download,
    ...results,
    summary: 'Download a CSV file',
    replies: {
      302: reply('The file is at a fresh link', undefined, { Location: header('Presigned, good for an hour') }),
    },
  },
  signedFile: {
    method: 'GET',
    url: '/api/files/:key',
    ...results,
    open: true,
    summary: 'Open a presigned link',
    description: 'Where download links point when there is no S3 bucket. Use them as given; do not build them.',
    parameters: [{ name: 'key', in: 'path', required: true, schema: TEXT }],
    replies: { 200: reply('The file', { 'text/csv': { schema: TEXT } }) },
    errors: ['LINK_INVALID', 'JOB_NOT_FOUND', 'INTERNAL', 'STORE_DAMAGED', 'UNAVAILABLE'],
  },
};
