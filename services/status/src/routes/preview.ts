import { ApiError, JobError, type Preview, ROUTES } from '@tallyline/contracts';
import type { JobState } from '@tallyline/jobs';
import { keyOf, type ListedFile, ownOptionsOf, readFiles, uploadOf } from '@tallyline/jobs/output';
import type { App } from '@tallyline/runtime';
import { isStoreDamaged, readChecked } from '@tallyline/storage';
import type { StatusOptions } from '../context.ts';
import { findJob } from '../lookup.ts';

/** A preview is read from the first upload when it is asked for, so that it costs a job nothing and any job has one. */
export function previewRoute(app: App, options: StatusOptions): void {
  // One at a time, as a workbook's shared strings may take 128 MiB.
  let previous: Promise<unknown> = Promise.resolve();
  app.route({
    ...ROUTES.preview,
    async handler(request): Promise<Preview> {
      const state = await findJob(options.jobs, request);
      const reading = previous.then(() => readPreview(state, options));
      previous = reading.catch(() => {});
      return reading;
    },
  });
}

async function readPreview({ manifest, upload }: JobState, { store, settings }: StatusOptions): Promise<Preview> {
  if (!upload) throw new ApiError('SOURCE_UNAVAILABLE', "The job's file has not been fetched, so it has no preview.");
  const { FileSet, preview } = await import('@tallyline/engine');
  const limits = { maxGroups: settings.maxGroups, maxUnpackedBytes: settings.maxUploadBytes };
  let ownerId = manifest.sourceJobId ?? manifest.id;
  try {
    const [first] = (await readFiles(store, manifest, upload)) as [ListedFile];
    ownerId = first.ownerId;
    const stored = await uploadOf(store, manifest.tenant, first);
    const { size } = stored;
    const source = { size, read: (start: number, end: number) => readChecked(store, stored, { start, end }) };
    const file = { name: first.name, size, options: ownOptionsOf(first), open: async () => source };
    return await preview(new FileSet([file], { options: manifest.options, limits }));
  } catch (error) {
    if (error instanceof JobError) throw new ApiError('PART_NOT_FOUND', `The job has no preview. ${error.message}`);
    const isGone = isStoreDamaged(error) && !(await store.stat(keyOf({ ...manifest, id: ownerId }, 'manifest')));
    throw isGone
      ? new ApiError('SOURCE_UNAVAILABLE', 'The job that this report read was deleted, with its file.')
      : error;
  }
}
