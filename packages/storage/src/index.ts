export {
  checksumsKey,
  putChecked,
  readChecked,
  readWhole,
  type StoredObject,
  verifyObject,
  verifySize,
} from './checksums.ts';
export type { DirectoryConfig, S3Config, StoreConfig } from './config.ts';
export { storeChecks } from './diagnose.ts';
export * from './errors.ts';
export { openStore } from './open.ts';
export { seal, unseal } from './seal.ts';
export * from './store.ts';
