import { rename, rm, writeFile } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import type { Job, Tallyline } from '@tallyline/client';

const ENDINGS = { result: '.totals.csv', rejects: '.rejects.csv', trend: '.trend.csv' };
type Part = keyof typeof ENDINGS;

/**
 * Gives each file in turn the path that its results' names begin with: `sales.csv` is saved as `sales.totals.csv`.
 * A number is added where that would overwrite another file's results, or one of the files, even if case is ignored.
 */
export function resultNamer(files: string[], folder: string): (file: string) => string {
  const taken = new Set(files.map((file) => resolve(file).toLowerCase()));
  const namesOf = (stem: string): string[] => Object.values(ENDINGS).map((ending) => (stem + ending).toLowerCase());
  return (file) => {
    const plain = resolve(folder, basename(file).replace(/(?<=[^.])\.[^.]+(\.gz)?$/i, ''));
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
      await save(await client.download(job.id, { part }), path);
      saved.push(path);
    } else {
      // One from an earlier run would pass for this run's.
      await rm(path, { force: true });
    }
  }
  return saved;
}

async function save({ body }: Response, path: string): Promise<void> {
  const draft = `${path}.part`;
  try {
    await writeFile(draft, body ?? '');
    await rename(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
}
