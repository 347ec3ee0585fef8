import { rename, rm, writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { Job, Tallyline } from '@tallyline/client';
import { ENDINGS, stemOf } from '../result-names.ts';

const DOWNLOAD_TRIES = 5;
type Part = keyof typeof ENDINGS;

/**
 * Gives each file in turn the path that its results' names begin with: `sales.csv` is saved as `sales.totals.csv`.
 * A number is added where that would overwrite another file's results, or one of the files, even if case is ignored.
 */
export function resultNamer(files: string[], folder: string): (file: string) => string {
  const taken = new Set(files.map((file) => resolve(file).toLowerCase()));
  const namesOf = (stem: string): string[] => Object.values(ENDINGS).map((ending) => (stem + ending).toLowerCase());
  return (file) => {
    const plain = resolve(folder, stemOf(file));
    let stem = plain;
    for (let copy = 2; namesOf(stem).some((name) => taken.has(name)); copy++) stem = `${plain}-${copy}`;
    for (const name of namesOf(stem)) taken.add(name);
    return stem;
  };
}

/** Saves each CSV that the job has, whole or not at all, and gives their paths. */
export async function saveResults(client: Tallyline, job: Job, stem: string): Promise<string[]> {
  const has: Record<Part, unknown> = { result: true, rejects: job.rejectsUrl, trend: job.options.period };
  const saved: string[] = [];
  for (const part of Object.keys(ENDINGS) as Part[]) {
    const path = stem + ENDINGS[part];
    if (has[part]) {
      await save(() => client.download(job.id, { part }), path);
      saved.push(path);
    } else {
      // One from an earlier run would pass for this run's.
      await rm(path, { force: true });
    }
  }
  return saved;
}

async function save(download: () => Promise<Response>, path: string, triesLeft = DOWNLOAD_TRIES): Promise<void> {
  const { body } = await download();
  const draft = `${path}.part`;
  try {
    await writeFile(draft, body ?? '');
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true });
    // The client retries until a reply begins. A body that is cut after that fails with a TypeError.
    if (!(error instanceof TypeError)) throw error;
    if (triesLeft === 1) throw new Error('The download of its results kept being cut short', { cause: error });
    await save(download, path, triesLeft - 1);
  }
}
