import { createHash } from 'node:crypto';
import { ApiError, type JobOptions } from '@tallyline/contracts';
import type { Draft, NewJob } from '../jobs.ts';
import type { Ledger } from '../ledger.ts';
import { FORMAT, type Manifest } from '../records.ts';
import { createdAtOf } from '../stored/job-id.ts';
import { checkOptions } from './check-options.ts';
import { find } from './find.ts';

type Input = Pick<Manifest, 'kind' | 'title' | 'options' | 'upload' | 'origin' | 'sourceJobId'>;

/** How the file is read carries over to a report. Which rows are chosen, and how the job is run, does not. */
const INHERITED = new Set<string>([
  ...['charset', 'delimiter', 'quote', 'sheet', 'header', 'headers'],
  ...['groupBy', 'sum', 'date', 'decimal', 'dateOrder', 'normalize', 'bom'],
]);

async function reportInput(
  ledger: Ledger,
  tenant: string,
  id: string,
  kind: Input['kind'],
  given: JobOptions,
): Promise<Input> {
  const source = await find(ledger, { tenant, id });
  if (!source) throw new ApiError('JOB_NOT_FOUND', 'There is no job with that sourceJobId. It may have been deleted.');
  const { manifest, upload } = source;
  checkOptions(manifest);
  if (!upload || !(await ledger.store.stat(upload.key))) {
    const reason = upload ? 'was deleted. Upload the file again' : 'has not been imported. Report on it once it has';
    throw new ApiError('SOURCE_UNAVAILABLE', `The upload of job ${id} ${reason}.`);
  }
  const inherited = Object.entries(manifest.options).filter(([name]) => INHERITED.has(name));
  const options = { ...Object.fromEntries(inherited), ...given };
  return { kind, upload, options, title: manifest.title, sourceJobId: manifest.sourceJobId ?? id };
}

export async function manifestOf(ledger: Ledger, draft: Draft, job: NewJob): Promise<Manifest> {
  const { tenant, id, uploadKey } = draft;
  const { input, options, fileName, requestId, baseUrl } = job;
  const own = { kind: 'totals', title: fileName || 'Untitled', options } as const;
  const described: Input =
    'sourceJobId' in input
      ? await reportInput(ledger, tenant, input.sourceJobId, input.kind, options)
      : { ...own, ...('origin' in input ? input : { upload: { key: uploadKey, size: input.size } }) };
  const title = options.title ?? described.title;
  return { format: FORMAT, tenant, id, createdAt: createdAtOf(id), requestId, baseUrl, ...described, title };
}

const inKeyOrder = (_: string, value: unknown): unknown =>
  value && typeof value === 'object' && !Array.isArray(value)
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;

/** Equal for two requests that ask for the same job, in whatever order they gave their options. */
export function fingerprintOf({ input, options, idempotency }: NewJob): string {
  const request = JSON.stringify([input, options, idempotency?.digest], inKeyOrder);
  return createHash('sha256').update(request).digest('hex');
}
