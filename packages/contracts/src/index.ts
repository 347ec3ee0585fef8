export * from './errors.ts';
export * from './job.ts';
export * from './options.ts';
export * from './result.ts';
