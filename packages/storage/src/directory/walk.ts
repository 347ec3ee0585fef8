import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { isKey } from '../keys.ts';
import type { ObjectInfo } from '../store.ts';
import { absent } from './faults.ts';

export async function describe(root: string, key: string): Promise<ObjectInfo | undefined> {
  const stats = await stat(join(root, key)).catch(absent);
  return stats?.isFile() ? { key, size: stats.size, modifiedAt: Math.floor(stats.mtimeMs) } : undefined;
}

/** The objects under `prefix` that sort after `after`, in order. Enters only the folders that can hold one. */
export async function* walk(root: string, prefix: string, after: string): AsyncGenerator<ObjectInfo> {
  const folder = prefix.slice(0, prefix.lastIndexOf('/') + 1);
  const entries = (await readdir(join(root, folder), { withFileTypes: true }).catch(absent)) ?? [];
  // A folder sorts with its slash, as its keys do on S3.
  const paths = entries
    .filter((entry) => isKey(entry.name))
    .map((entry) => folder + entry.name + (entry.isDirectory() ? '/' : ''))
    .filter((path) => path.startsWith(prefix))
    .sort();
  for (const path of paths) {
    if (path.endsWith('/')) {
      if (path > after || after.startsWith(path)) yield* walk(root, path, after);
    } else if (path > after) {
      const info = await describe(root, path);
      if (info) yield info;
    }
  }
}
