import Type from 'typebox';
import type { ApiErrorCode } from '../api-errors.ts';
import { JobOptions } from '../options.ts';
import { Accepted } from '../replies.ts';
import { JsonUpload, ReportRequest, UrlUpload } from '../requests.ts';
import { EXAMPLES } from './examples.ts';
import { BYTES, GUARDED, header, json, parametersOf, refusals, TEXT } from './parts.ts';

export const IDEMPOTENCY_KEY = {
  name: 'Idempotency-Key',
  in: 'header',
  description: 'The same key, file and options give the same job again, so the request is safe to repeat',
  schema: { ...TEXT, minLength: 1, maxLength: 255 },
};

/** What any route that creates a job can answer. */
export const CREATING: ApiErrorCode[] = [
  ...GUARDED,
  ...(['INVALID_OPTION', 'URL_NOT_ALLOWED', 'UPLOAD_INCOMPLETE', 'CORRUPT_FILE', 'UPLOAD_IDLE'] as const),
  ...(['IDEMPOTENCY_CONFLICT', 'UPLOAD_TOO_LARGE', 'UNSUPPORTED_MEDIA_TYPE'] as const),
  ...(['RATE_LIMITED', 'QUOTA_EXCEEDED', 'BUSY', 'QUEUE_FULL'] as const),
];

const creating = { tag: 'Create a job', parameters: [IDEMPOTENCY_KEY] };
const accepted = {
  ...json('The job is stored and queued', Accepted, EXAMPLES.accepted),
  headers: {
    Location: header("The job's status"),
    'Idempotent-Replayed': header('true if an earlier request with this Idempotency-Key made the job'),
  },
};

const form = {
  type: 'object',
  required: ['file'],
  properties: { file: BYTES, options: { ...TEXT, description: 'Options as JSON', examples: ['{}'] } },
  additionalProperties: { ...TEXT, description: 'Any option, as a field of its own' },
};

const wholeBody = {
  'text/csv': { schema: TEXT, example: EXAMPLES.file },
  'application/octet-stream': { schema: BYTES },
};
const uploading = {
  tag: creating.tag,
  allowsToken: true,
  parameters: [...parametersOf(JobOptions, 'query'), IDEMPOTENCY_KEY],
  streamedBody: wholeBody,
  response: { 202: accepted, ...refusals(...CREATING, 'FILE_MISSING', 'EMPTY_UPLOAD', 'NOT_FOUND') },
};

export const creatingRoutes = {
  upload: {
    method: 'POST',
    url: '/api/upload',
    schema: {
      ...uploading,
      summary: 'Upload a file, or several as one job',
      description:
        'CSV, a workbook, Parquet, JSON, gzip or zip, as a form or as the whole body. A form may repeat the field ' +
        'file. As the whole body it may have any other Content-Type, whose charset is honoured, and a ' +
        'Content-Encoding of gzip, deflate or br.',
      streamedBody: { 'multipart/form-data': { schema: form }, ...wholeBody },
    },
  },
  putFile: {
    method: 'PUT',
    url: '/api/upload',
    schema: { ...uploading, summary: 'Send a file by PUT', description: 'As the POST. It is what `curl -T` sends.' },
  },
  putNamedFile: {
    method: 'PUT',
    url: '/api/upload/:name',
    schema: {
      ...uploading,
      summary: 'Send a file by PUT, under its name',
      description: 'What `curl -T` sends to a URL that ends with a slash. Each request makes a new job.',
      params: Type.Object({ name: Type.String({ description: "The file's name, which is the default title" }) }),
    },
  },
  uploadJson: {
    method: 'POST',
    url: '/api/upload/json',
    schema: {
      ...creating,
      allowsToken: true,
      summary: 'Upload rows as JSON, up to 50 MiB',
      streamedBody: { 'application/json': { schema: JsonUpload, example: EXAMPLES.rows } },
      response: { 202: accepted, ...refusals(...CREATING) },
    },
  },
  uploadUrl: {
    method: 'POST',
    url: '/api/upload/url',
    schema: {
      ...creating,
      summary: 'Have a file fetched from a URL',
      body: UrlUpload,
      bodyExample: EXAMPLES.url,
      response: { 202: accepted, ...refusals(...CREATING) },
    },
  },
  createReport: {
    method: 'POST',
    url: '/api/reports/csv',
    schema: {
      ...creating,
      summary: 'Run a new job over one or more stored uploads',
      description: "How the file is read carries over from the source's options. Filters, dates and period do not.",
      body: ReportRequest,
      bodyExample: EXAMPLES.report,
      response: { 202: accepted, ...refusals(...CREATING, 'JOB_NOT_FOUND', 'SOURCE_UNAVAILABLE') },
    },
  },
} as const;
