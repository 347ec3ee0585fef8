export { LaterReleaseError } from './format.ts';
export type * from './jobs.ts';
export { openJobs } from './open-jobs.ts';
export type * from './records.ts';
export type { JobsConfig } from './settings.ts';
export type { Runner, Step, Task, Webhook } from './work/runner.ts';
export { startWork } from './work/start-work.ts';
