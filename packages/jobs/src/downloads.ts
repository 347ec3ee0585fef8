import { ApiError } from '@tallyline/contracts';
import { type ObjectStore, type StoredObject, verifyObject, verifySize } from '@tallyline/storage';
import type { JobState, Part } from './records.ts';
import { csvOf } from './store/integrity.ts';
import type { JobStore } from './store/job-store.ts';
import { JOBS, outputKey, refOf } from './store/keys.ts';

/** A download waits while its file is read through, so of a larger one only the length is checked. */
const VERIFIED_BYTES = 64 << 20;

/** Makes no request to the store, unless the job was copied from a data folder into a bucket. */
export async function linkTo(
  store: ObjectStore,
  { manifest, ending }: JobState,
  part: Part,
  baseUrl: string,
): Promise<string | undefined> {
  if (ending?.status !== 'completed' || !ending.output.parts.includes(part)) return undefined;
  // Only the service can send an inline CSV, so a store that answers its own links must first be given the object.
  const csv = ending.output.objects?.[part];
  if (csv?.inline !== undefined && !store.verifyPresigned && !(await store.stat(csv.key))) {
    await store.put(csv.key, Buffer.from(csv.inline, 'base64'));
  }
  const stem = manifest.title.replace(/(\.(csv|tsv|txt|xlsx|zip|gz))+$/i, '');
  const fileName = `${stem}-${part === 'result' ? manifest.kind : part}.csv`;
  return store.presign(outputKey(manifest, ending.output.run, part), { fileName, baseUrl });
}

export function verifiedLinkTo(
  store: JobStore,
  state: JobState,
  part: Part,
  baseUrl: string,
): Promise<string | undefined> {
  return store.whileItExists(state.manifest, async () => {
    const csv = await csvOf(store.objects, state, part);
    if (csv) await (csv.size <= VERIFIED_BYTES ? verifyObject : verifySize)(store.objects, csv);
    return linkTo(store.objects, state, part, baseUrl);
  });
}

/** It reads the store alone, as a signed link works while Redis is down. */
export async function csvAt(store: JobStore, key: string): Promise<StoredObject> {
  const job = refOf(key.slice(JOBS.length));
  const state = await store.read(job);
  const ending = state?.ending;
  if (ending?.status === 'failed' && ending.isStandIn) throw new ApiError('STORE_DAMAGED', ending.error);
  const part = ending?.status === 'completed' && ending.output.parts.find((one) => key.endsWith(`.${one}.csv`));
  return store.whileItExists(job, async () => {
    const csv = state && part && (await csvOf(store.objects, state, part));
    if (!csv) throw new ApiError('JOB_NOT_FOUND', 'The job that this link belongs to has been deleted.');
    await verifySize(store.objects, csv);
    return csv;
  });
}
