import { strictEqual } from 'node:assert';
import { readFileSync } from 'node:fs';
import { completed, upload } from './caller.ts';
import { salesFile } from './files.ts';
import { timed } from './measure.ts';

const file = await salesFile('narrow', 40, 1);
const total = String(Object.values(file.totals).reduce((sum, each) => sum + Number(each), 0));

export const SMALL_FILE = readFileSync(file.path);

/** The time from the upload of about 1 KB to its job's being completed. */
export function smallJob(url: string): Promise<number> {
  return timed(async () =>
    strictEqual((await completed(url, await upload(url, SMALL_FILE))).metrics?.totalExact, total),
  );
}

/** Jobs a second, from clients that each wait for one job before they send the next. */
export async function smallJobRate(url: string, clients: number, jobsEach: number): Promise<number> {
  const client = async (): Promise<void> => {
    for (let job = 0; job < jobsEach; job++) await smallJob(url);
  };
  return (1000 * clients * jobsEach) / (await timed(() => Promise.all(Array.from({ length: clients }, client))));
}
