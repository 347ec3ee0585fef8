import { type FileSet, type Result, rejectsCsv, resultCsv, rowsCsv, trendCsv } from '@tallyline/engine';
import type { Outcome, Part } from '@tallyline/jobs';
import { newRunId, outputKey, tableBytes } from '@tallyline/jobs/output';
import type { TaskContext } from './context.ts';
import { watchOf } from './progress.ts';

type Bytes = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** Stores a result's CSVs and table in parallel, under a run id that no other run of the job has. */
export async function publish(context: TaskContext, files: FileSet, result: Result, shards: number): Promise<Outcome> {
  const { store, manifest, upload, signal, startedAt } = context;
  const { counts, columns, detected, warnings } = result;
  const run = newRunId();
  const hasFiles = result.isOfSeveral;
  const hasTrend = manifest.options.period !== undefined;

  async function* stoppable(bytes: Bytes): AsyncGenerator<Uint8Array> {
    for await (const chunk of bytes) {
      context.throwIfStopped();
      yield chunk;
    }
  }
  const write = (part: Part | 'table', bytes: Bytes): Promise<number> =>
    store.putStream(outputKey(manifest, run, part), stoppable(bytes), { signal });

  const csvs = new Map<Part, Bytes>();
  csvs.set('result', manifest.kind === 'rows' ? rowsCsv(files, result, watchOf(context, 'rows')) : resultCsv(result));
  if (counts.rowsSkipped > 0) csvs.set('rejects', rejectsCsv(result));
  if (hasTrend) csvs.set('trend', trendCsv(result));
  const table = write('table', tableBytes(result, hasTrend, hasFiles));
  const writes = [table, ...[...csvs].map(([part, bytes]) => write(part, bytes))];
  // Wait for every write before throwing, or a slow one could land after the job's folder has been cleaned up.
  await Promise.allSettled(writes);
  await Promise.all(writes);

  return {
    status: 'completed',
    output: { run, tableBytes: await table, parts: [...csvs.keys()] },
    metrics: { ...counts, bytes: upload.size, shards, processingTimeMs: Math.max(Date.now() - startedAt, 1) },
    fileCount: hasFiles ? result.files.length : undefined,
    columns,
    detected,
    warnings,
  };
}
