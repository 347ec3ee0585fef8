import type { Job } from '@tallyline/client';

export type CompletedJob = Job & Required<Pick<Job, 'metrics' | 'detected'>>;

export const isCompleted = (job: Job): job is CompletedJob =>
  job.status === 'completed' && job.metrics !== undefined && job.detected !== undefined;
