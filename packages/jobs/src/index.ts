export { type Jobs, openJobs, verifyJobs } from './jobs.ts';
export { type Draft, type NewJob, uploadKeyOf } from './lifecycle/create.ts';
export type * from './records.ts';
export { INLINE, LaterReleaseError } from './records.ts';
export { redisChecks } from './redis/diagnose.ts';
export type { QueueBacklog } from './redis/load.ts';
export type { PageRange } from './results/table.ts';
export type { MainResult, Runner, Task } from './worker/runner.ts';
export { startWorker } from './worker/worker.ts';
