import type { ObjectInfo, ObjectStore } from '@tallyline/storage';
import type { JobRef } from '../records.ts';
import { isJobId } from './job-id.ts';
import { refOf } from './layout.ts';

export interface Folder {
  job: JobRef;
  /** By name within the folder. */
  files: Map<string, ObjectInfo>;
}

/** The job folders under a prefix, each tenant's newest first. Whatever else is there is passed over. */
export async function* walk(store: ObjectStore, prefix: string, after?: string): AsyncGenerator<Folder> {
  let folder: Folder | undefined;
  let current = '';
  for await (const object of store.list(prefix, { after })) {
    const [, tenant, id = '', ...name] = object.key.split('/');
    if (!isJobId(id)) continue;
    const path = `${tenant}/${id}`;
    if (!folder || path !== current) {
      if (folder) yield folder;
      folder = { job: refOf(path), files: new Map() };
      current = path;
    }
    folder.files.set(name.join('/'), object);
  }
  if (folder) yield folder;
}
