import { isDeepStrictEqual } from 'node:util';
import { ApiError, type JobOptions, MAX_FILES } from '@tallyline/contracts';
import { putChecked, readChecked } from '@tallyline/storage';
import { batches } from '../batches.ts';
import type { JobRef, JobState, Manifest, Upload } from '../records.ts';
import { type ListedFile, putFileList, readFiles } from '../store/file-list.ts';
import { isJobId } from '../store/keys.ts';
import type { Context } from './context.ts';
import { checkOptions, find } from './transitions.ts';

// A report is a job over the stored uploads of other jobs, its sources.

export type Report = { kind: Manifest['kind']; inherit?: boolean } & (
  | { sourceJobId: string }
  | { sourceJobIds: string[] }
);

/** What a manifest says is to be read, and how. */
export type Subject = Pick<Manifest, 'kind' | 'title' | 'options' | 'upload' | 'origin' | 'sourceJobId'>;

/** A report inherits how its source's file is read and totalled, but not which rows count, nor how the job is run. */
const INHERITED = new Set<string>([
  ...['charset', 'delimiter', 'quote', 'sheet', 'header', 'headers', 'table', 'summaryRows', 'guess'],
  ...['groupBy', 'keys', 'sum', 'measures', 'negate', 'blankNames', 'date', 'decimal', 'dateOrder', 'normalize', 'bom'],
]);
/** These shape the one result, so a report over several sources inherits them only if all have the same. */
const OF_THE_WHOLE = new Set<string>(['keys', 'measures', 'normalize', 'bom']);
/** Options that ask the same thing in two ways. A report that gives either inherits neither. */
const ALTERNATIVES: Record<string, string> = { groupBy: 'keys', keys: 'groupBy', sum: 'measures', measures: 'sum' };

export function subjectOfReport(context: Context, job: JobRef, report: Report, given: JobOptions): Promise<Subject> {
  return 'sourceJobId' in report
    ? overOne(context, { ...job, id: report.sourceJobId }, report, given)
    : overSeveral(context, job, report, given);
}

async function overOne(
  context: Context,
  job: JobRef,
  { kind, inherit = true }: Report,
  given: JobOptions,
): Promise<Subject> {
  const source = await find(context, job);
  if (!source) throw new ApiError('JOB_NOT_FOUND', 'There is no job with that sourceJobId. It may have been deleted.');
  const { manifest } = source;
  checkOptions(manifest);
  const upload = await uploadForReport(context, source);
  const options = { ...Object.fromEntries(inherit ? inherited(manifest.options, given) : []), ...given };
  return { kind, upload, options, title: manifest.title, sourceJobId: manifest.sourceJobId ?? job.id };
}

async function overSeveral(
  context: Context,
  job: JobRef,
  { sourceJobIds, kind, inherit = true }: Extract<Report, { sourceJobIds: string[] }>,
  given: JobOptions,
): Promise<Subject> {
  const files: ListedFile[] = [];
  for await (const ids of batches(sourceJobIds)) {
    for (const own of await Promise.all(ids.map((id) => filesOfSource(context, { ...job, id })))) files.push(...own);
    if (files.length > MAX_FILES) {
      throw new ApiError('INVALID_REQUEST', `The jobs in sourceJobIds have over ${MAX_FILES} files. Ask for fewer.`);
    }
  }
  const each = files.map(({ options }) => (inherit ? inherited(options ?? {}, given) : []));
  const isCommon = (entry: [string, unknown]): boolean =>
    each.every((entries) => entries.some((other) => isDeepStrictEqual(entry, other)));
  const options = { ...Object.fromEntries((each[0] ?? []).filter(isCommon)), ...given };
  const isOwn = ([name, value]: [string, unknown]): boolean =>
    !(name in options || OF_THE_WHOLE.has(name) || (name === 'groupBy' && (value === '#file' || value === '#sheet')));
  const listed = files.map((file, index) => ({
    ...file,
    options: Object.fromEntries(each[index]?.filter(isOwn) ?? []),
  }));
  return { kind, options, title: titleOf(files), upload: await putFileList(context.store.objects, job, listed) };
}

export function titleOf([first, ...others]: ListedFile[]): string {
  return others.length === 0 ? `${first?.name}` : `${first?.name} and ${others.length} more`;
}

function inherited(options: JobOptions, given: JobOptions): [string, unknown][] {
  const replaced = Object.keys(given).map((name) => ALTERNATIVES[name]);
  return Object.entries(options).filter(([name]) => INHERITED.has(name) && !replaced.includes(name));
}

/** Reads the store, not the cache, where thousands of old jobs would push out the recent ones. */
async function filesOfSource(context: Context, job: JobRef): Promise<ListedFile[]> {
  const { store } = context;
  const source = isJobId(job.id) ? await store.read(job) : undefined;
  if (!source) {
    const id = JSON.stringify(job.id.slice(0, 60));
    throw new ApiError('JOB_NOT_FOUND', `There is no job ${id}, which sourceJobIds names. It may have been deleted.`);
  }
  const { manifest } = source;
  checkOptions(manifest);
  const upload = manifest.sourceJobId ? await uploadForReport(context, source) : importedUpload(source);
  const files = await store.whileItExists(job, () => readFiles(store.objects, manifest, upload));
  return files.map(({ upload: { inline, ...stored }, ...file }) => ({
    ...file,
    upload: stored,
    ...(inline !== undefined && { isInManifest: true }),
    options: { ...file.options, ...manifest.options },
  }));
}

const unavailable = ({ id }: Manifest, reason: string): ApiError =>
  new ApiError('SOURCE_UNAVAILABLE', `The upload of job ${id} ${reason}.`);

function importedUpload({ manifest, upload, ending }: JobState): Upload {
  if (!upload && ending?.status === 'failed' && ending.isStandIn) throw new ApiError('STORE_DAMAGED', ending.error);
  if (!upload) throw unavailable(manifest, 'has not been imported. Report on it once it has');
  return upload;
}

/**
 * The upload of a report's source, as an object in the source's folder. An inline one is written out first: a copy in
 * the report's manifest would outlive the deletion of the source.
 */
async function uploadForReport({ store }: Context, source: JobState): Promise<Upload> {
  const { manifest } = source;
  const upload = importedUpload(source);
  const isInline = upload.inline !== undefined;
  const stored = isInline ? await putChecked(store.objects, upload.key, readChecked(store.objects, upload)) : upload;
  const owner = { tenant: manifest.tenant, id: manifest.sourceJobId ?? manifest.id };
  if (await store.has(owner, 'manifest')) return stored;
  if (isInline) await store.deleteFolder(owner);
  throw unavailable(manifest, 'was deleted. Upload the file again');
}
