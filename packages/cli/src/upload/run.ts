import { mkdir } from 'node:fs/promises';
import { basename, relative, resolve } from 'node:path';
import { Tallyline, type TallylineError } from '@tallyline/client';
import pMap from 'p-map';
import { findDataFiles } from '../data-files.ts';
import { optionsFromFlags } from '../option-flags.ts';
import { withoutOwnResults } from '../result-names.ts';
import type { UploadFlags } from './flags.ts';
import { expandFolders } from './inputs.ts';
import { Panel } from './panel.ts';
import { resultNamer } from './result-files.ts';
import { type Outcome, sendFile } from './send-file.ts';

/** Faults that every other file would meet too. */
const OF_EVERY_FILE = new Set<string | undefined>([
  ...['UNAUTHORIZED', 'INVALID_OPTION', 'URL_NOT_ALLOWED', 'NOT_FOUND'],
  ...['NETWORK', 'UNAVAILABLE', 'QUEUE_FULL'],
]);

function describe(outcome: Outcome): string {
  if ('error' in outcome) return `failed  ${outcome.file}: ${outcome.error}${outcome.code ? ` (${outcome.code})` : ''}`;
  const { rowsCounted, rowsSkipped, totalExact } = outcome.job.metrics ?? {};
  const saved = outcome.saved.map((path) => relative('.', path)).join(', ');
  return `ok      ${outcome.file}: total ${totalExact}, rows ${rowsCounted}, skipped ${rowsSkipped} -> ${saved}`;
}

async function uploadAll(given: string[], flags: UploadFlags): Promise<boolean> {
  const options = await optionsFromFlags(flags, ['title', 'priority', 'timeoutMs', 'callbackUrl', 'metadata']);
  // Files that go together are one job, which is named after the folder if that is all that was given.
  const jointName = given.length === 1 ? basename(resolve(given[0] as string)) : 'together';
  const inputs = withoutOwnResults(expandFolders(given), options, jointName);
  const together = flags.together ? findDataFiles(inputs) : undefined;
  const files = together ? [jointName] : inputs;
  const panel = new Panel(files.length);
  const told = new Set<string>();
  const onRetry = ({ code, message }: TallylineError): void => {
    if (!told.has(code)) panel.print(`retrying for up to ${flags.retryFor} s: ${message}`);
    told.add(code);
  };
  const client = new Tallyline({ url: flags.url, apiKey: flags.apiKey, retryForMs: flags.retryFor * 1000, onRetry });
  await mkdir(flags.out, { recursive: true });

  const stemOf = resultNamer(together?.map(({ path }) => path) ?? files, flags.out);
  const count = { completed: 0, failed: 0 };
  let hopeless = false;
  async function send(file: string): Promise<void> {
    if (hopeless) return;
    const onProgress = (stage: string, fraction: number): void => panel.show(file, stage, fraction);
    const outcome = await sendFile(client, { file, together, stem: stemOf(file), options, onProgress });
    panel.end(file);
    panel.print(flags.json ? JSON.stringify(outcome) : describe(outcome), process.stdout);
    for (const { message } of outcome.job?.warnings ?? []) panel.print(`warning ${file}: ${message}`);
    count['error' in outcome ? 'failed' : 'completed']++;
    if ('error' in outcome && OF_EVERY_FILE.has(outcome.code)) hopeless = true;
  }
  await pMap(files, send, { concurrency: flags.concurrency });

  const unsent = files.length - count.completed - count.failed;
  panel.close(`${count.completed} completed, ${count.failed} failed${unsent > 0 ? `, ${unsent} not sent` : ''}`);
  return count.failed === 0;
}

export async function runUpload(files: string[], flags: UploadFlags): Promise<void> {
  try {
    if (!(await uploadAll(files, flags))) process.exitCode = 1;
  } catch (error) {
    console.error(`error: ${(error as Error).message}`);
    process.exitCode = 1;
  }
}
