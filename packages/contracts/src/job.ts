import Type, { type Static } from 'typebox';
import { JOB_ERROR_CODES } from './errors.ts';
import { JobOptions, ReadOptions } from './options.ts';
import { Columns, Counts, Detected, Doubt, FileReport, Warning } from './result.ts';

export const JobStatus = Type.Enum(['pending', 'processing', 'completed', 'failed', 'cancelled']);
export type JobStatus = Static<typeof JobStatus>;

export const Metrics = Type.Object({
  processingTimeMs: Type.Number(),
  bytes: Type.Integer(),
  shards: Type.Integer(),
  ...Counts.properties,
});
export type Metrics = Static<typeof Metrics>;

export const Job = Type.Object({
  id: Type.String(),
  title: Type.String(),
  kind: Type.Enum(['totals', 'rows']),
  createdAt: Type.Integer({ description: 'Milliseconds since the epoch' }),
  startedAt: Type.Optional(Type.Integer({ description: 'When a processor took it up' })),
  endedAt: Type.Optional(Type.Integer({ description: 'When it completed, failed or was cancelled' })),
  metadata: JobOptions.properties.metadata,
  status: JobStatus,
  progress: Type.Number({ minimum: 0, maximum: 100, description: 'Never falls' }),
  options: ReadOptions,
  sourceJobId: Type.Optional(Type.String({ description: 'For a report, the job whose upload it reads' })),
  downloadUrl: Type.Optional(Type.String({ description: 'Presigned at each read, good for an hour' })),
  rejectsUrl: Type.Optional(Type.String({ description: 'The skipped rows, if there are any' })),
  metrics: Type.Optional(Metrics),
  columns: Type.Optional(Columns),
  detected: Type.Optional(Detected),
  fileCount: Type.Optional(Type.Integer({ description: 'Once a job of several files or sheets has completed' })),
  files: Type.Optional(
    Type.Array(FileReport, { description: 'How each of those was read, in order. A list of jobs leaves this out' }),
  ),
  warnings: Type.Array(Warning),
  error: Type.Optional(Type.String()),
  errorCode: Type.Optional(Type.Enum([...JOB_ERROR_CODES])),
  ...Doubt.properties,
  webhook: Type.Optional(
    Type.Object({
      state: Type.Enum(['pending', 'delivered', 'failed']),
      attempts: Type.Integer(),
      lastError: Type.Optional(Type.String()),
    }),
  ),
});
export type Job = Static<typeof Job>;
