import { FileSet } from '@tallyline/engine';
import type { TaskContext } from './context.ts';
import { storedSource } from './stored-source.ts';

/** Runs work on the job's files. */
export async function withFiles<Value>(context: TaskContext, work: (files: FileSet) => Promise<Value>): Promise<Value> {
  const { manifest, upload, limits } = context;
  const { title: _title, priority: _priority, timeoutMs: _timeoutMs, callbackUrl: _url, ...options } = manifest.options;
  const own = upload.charset ? { charset: upload.charset } : undefined;
  const file = { name: manifest.title, size: upload.size, options: own, open: () => storedSource(context) };
  return work(new FileSet([file], { options, limits }));
}
