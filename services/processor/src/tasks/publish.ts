import { type FileSet, type Result, rejectsCsv, resultCsv, rowsCsv, trendCsv } from '@tallyline/engine';
import type { Outcome, Part } from '@tallyline/jobs';
import { bytesOf, INLINE, newRunId, outputKey, tableBytes } from '@tallyline/jobs/output';
import { putChecked, type StoredObject } from '@tallyline/storage';
import type { TaskContext } from './context.ts';
import { watchOf } from './progress.ts';

type Bytes = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

async function* stoppable(context: TaskContext, bytes: Bytes): AsyncGenerator<Uint8Array> {
  for await (const chunk of bytes) {
    context.throwIfStopped();
    yield chunk;
  }
}

/** Stores a result's CSVs and table in parallel, under a run id that no other run of the job has. */
export async function publish(context: TaskContext, files: FileSet, result: Result, shards: number): Promise<Outcome> {
  const { store, manifest, upload, signal, startedAt } = context;
  const { counts, columns, detected, warnings } = result;
  const run = newRunId();
  const hasFiles = result.isOfSeveral || upload.files !== undefined;
  const hasTrend = manifest.options.period !== undefined;

  // A CSV that is downloaded straight from the store, as from S3, must be an object however small it is.
  const inlineCsvBytes = store.verifyPresigned ? INLINE.csvBytes : undefined;
  const write = async (part: Part | 'table', bytes: Bytes): Promise<[Part | 'table', StoredObject]> => {
    const inlineBytes = part === 'table' ? INLINE.tableBytes : inlineCsvBytes;
    const key = outputKey(manifest, run, part);
    return [part, await putChecked(store, key, stoppable(context, bytes), { signal, inlineBytes })];
  };

  const csvs = new Map<Part, Bytes>();
  csvs.set('result', manifest.kind === 'rows' ? rowsCsv(files, result, watchOf(context, 'rows')) : resultCsv(result));
  if (counts.rowsSkipped > 0) csvs.set('rejects', rejectsCsv(result));
  if (hasTrend) csvs.set('trend', trendCsv(result));
  const table = write('table', tableBytes(result, hasTrend, hasFiles));
  const writes = [table, ...[...csvs].map(([part, bytes]) => write(part, bytes))];
  // Wait for every write before throwing, or a slow one could land after the job's folder has been cleaned up.
  await Promise.allSettled(writes);
  const objects = Object.fromEntries(await Promise.all(writes));

  return {
    status: 'completed',
    output: { run, tableBytes: (await table)[1].size, parts: [...csvs.keys()], objects },
    metrics: { ...counts, bytes: bytesOf(upload), shards, processingTimeMs: Math.max(Date.now() - startedAt, 1) },
    fileCount: hasFiles ? result.files.length : undefined,
    columns,
    detected,
    warnings,
  };
}
