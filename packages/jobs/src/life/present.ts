import type { Job } from '@tallyline/contracts';
import type { ObjectStore } from '@tallyline/storage';
import type { JobState, Part } from '../records.ts';
import { outputKey } from '../stored/layout.ts';

export async function downloadUrl(
  store: ObjectStore,
  { manifest, ending }: JobState,
  part: Part,
  baseUrl: string,
): Promise<string | undefined> {
  if (ending?.status !== 'completed' || !ending.output.parts.includes(part)) return undefined;
  const stem = manifest.title.replace(/(\.(csv|tsv|txt|xlsx|zip|gz))+$/i, '');
  const fileName = `${stem}-${part === 'result' ? manifest.kind : part}.csv`;
  return store.presign(outputKey(manifest, ending.output.run, part), { fileName, baseUrl });
}

export async function present(store: ObjectStore, state: JobState, baseUrl: string): Promise<Job> {
  const { manifest, status, progress, ending, delivery } = state;
  const { id, title, kind, createdAt, sourceJobId } = manifest;
  const { title: _title, priority: _priority, timeoutMs: _timeoutMs, callbackUrl, ...options } = manifest.options;
  const job: Job = { id, title, kind, createdAt, status, progress, options, sourceJobId, warnings: [] };
  if (callbackUrl) job.webhook = delivery ?? { state: 'pending', attempts: 0 };
  if (ending?.status === 'failed') {
    return { ...job, error: ending.error, errorCode: ending.errorCode, choices: ending.choices };
  }
  if (ending?.status !== 'completed') return job;
  return {
    ...job,
    metrics: ending.metrics,
    detected: ending.detected,
    warnings: ending.warnings,
    downloadUrl: await downloadUrl(store, state, 'result', baseUrl),
    rejectsUrl: await downloadUrl(store, state, 'rejects', baseUrl),
  };
}
