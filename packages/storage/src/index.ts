export type { DirectoryConfig, S3Config, StoreConfig } from './config.ts';
export { isObjectNotFound, isStoreUnavailable, ObjectNotFoundError, StoreUnavailableError } from './errors.ts';
export { openStore } from './open.ts';
export * from './store.ts';
