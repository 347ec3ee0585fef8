import { JobError } from '@tallyline/contracts/errors';
import { FileSet, type InputFile } from '@tallyline/engine';
import { keyOf, type ListedFile, ownOptionsOf, readFiles, uploadOf } from '@tallyline/jobs/output';
import { isStoreDamaged } from '@tallyline/storage';
import type { TaskContext } from './context.ts';
import { storedSource } from './stored-source.ts';

/** Runs work on the job's files. If one of several is gone because its job was deleted, that fails the job by name. */
export async function withFiles<Value>(context: TaskContext, work: (files: FileSet) => Promise<Value>): Promise<Value> {
  const { store, manifest, upload, limits } = context;
  const {
    title: _title,
    metadata: _metadata,
    priority: _priority,
    timeoutMs: _timeoutMs,
    callbackUrl: _url,
    ...options
  } = manifest.options;
  const files = await readFiles(store, manifest, upload);
  const inputs = files.map((file) => inputOf(context, file));
  try {
    return await work(new FileSet(inputs, { options, limits }));
  } catch (error) {
    // The message of a damaged object has its key, and so its owner's id.
    const lost = upload.files && isStoreDamaged(error) && files.find(({ ownerId }) => String(error).includes(ownerId));
    if (!lost || (await store.stat(keyOf({ ...manifest, id: lost.ownerId }, 'manifest')))) throw error;
    const message = `Job ${lost.ownerId} was deleted before this job had read its upload. Upload the file again.`;
    throw new JobError('SOURCE_DELETED', `${JSON.stringify(lost.name)}: ${message}`);
  }
}

function inputOf(context: TaskContext, file: ListedFile): InputFile {
  const { store, manifest } = context;
  return {
    name: file.name,
    size: file.upload.size,
    options: ownOptionsOf(file),
    open: async () => storedSource({ ...context, upload: await uploadOf(store, manifest.tenant, file) }),
  };
}
