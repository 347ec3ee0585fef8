import type { Job } from '@tallyline/client';

export type CompletedJob = Job & Required<Pick<Job, 'metrics' | 'detected'>>;
