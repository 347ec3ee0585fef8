import type { ObjectStore } from '@tallyline/storage';

// This knows the stored format from docs/reliability.md, and none of the code that writes or sweeps it.

const RECORDS = [
  'manifest.json',
  'ending.json',
  'imported.json',
  'webhook.json',
  'upload',
  'files.json',
  'files/1',
  'files/2',
];

/** These records never change, and reading them at every survey would starve the sweep that is being waited for. */
const records = new Map<string, Buffer | undefined>();

async function readJson(store: ObjectStore, key: string) {
  if (!records.has(key)) records.set(key, await store.get(key));
  return JSON.parse(String(records.get(key) ?? 'null'));
}

async function neededIn(
  store: ObjectStore,
  folder: string,
  keys: Set<string>,
  resumables: string[],
): Promise<string[]> {
  const read = (name: string) => (keys.has(folder + name) ? readJson(store, folder + name) : undefined);
  const [manifest, ending, imported] = await Promise.all(['manifest.json', 'ending.json', 'imported.json'].map(read));
  const { run, parts } = ending?.output ?? {};
  const outputs = run ? [`${run}.table`, ...parts.map((part) => `${run}.${part}.csv`)] : [];
  // A resumable upload is kept for a day, to tell a client that asks again which job it became.
  const { uploadId } = manifest?.origin ?? {};
  const resumable = uploadId ? resumables.filter((key) => key.includes(`/${uploadId}/`)) : [];
  const own = [...RECORDS, ...outputs].map((name) => folder + name);
  const [, tenant, id] = folder.split('/');
  const indexed = ['failed', 'cancelled'].map((status) => `index/${tenant}/${status}/${id}`);
  return [...own, ...indexed, ...resumable, imported?.upload.key, manifest?.idempotency?.claim];
}

/** The jobs that the store holds, and all in it that is not part of a job that has ended. */
export async function surveyStore(store: ObjectStore): Promise<{ ids: string[]; strays: string[] }> {
  const keys = new Set<string>();
  for await (const { key } of store.list('')) keys.add(key);
  const folders = [...keys].flatMap((key) => /^(.*\/)manifest\.json$/.exec(key)?.[1] ?? []);
  const resumables = [...keys].filter((key) => key.startsWith('resumable/'));
  const needed = new Set<string>();
  for (let at = 0; at < folders.length; at += 16) {
    const found = await Promise.all(
      folders.slice(at, at + 16).map((folder) => neededIn(store, folder, keys, resumables)),
    );
    for (const key of found.flat()) needed.add(key);
  }
  // A readiness check may be under way, or have been killed: a later one removes its object.
  const strays = [...keys].filter((key) => !needed.has(key) && !key.startsWith('probe/'));
  for (const folder of folders) if (!keys.has(`${folder}ending.json`)) strays.push(`${folder} (a job with no ending)`);
  for await (const { key } of store.listUnfinished('')) strays.push(`${key} (a multipart upload)`);
  return { ids: folders.map((folder) => folder.split('/')[2]), strays };
}
