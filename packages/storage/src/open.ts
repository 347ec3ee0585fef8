import type { StoreConfig } from './config.ts';
import { DirectoryStore } from './directory/directory-store.ts';
import type { ObjectStore } from './store.ts';

/** Makes no request, so a service can start while its store is down. `ping` tells whether it can be used. */
export async function openStore(config: StoreConfig): Promise<ObjectStore> {
  if (config.kind === 'directory') return new DirectoryStore(config.path);
  // Loaded on demand: the SDK costs every thread time and memory.
  const { S3Store } = await import('./s3/s3-store.ts');
  return new S3Store(config);
}
