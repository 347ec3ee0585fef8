import { writeFile } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { JobError } from '@tallyline/contracts/errors';
import { type Result, rejectsCsv, resultCsv, trendCsv } from '@tallyline/engine';
import { usableCpus } from '@tallyline/processor/cpus';
import { readSettings } from '@tallyline/runtime/settings';
import { optionsFromFlags } from '../option-flags.ts';
import { ProgressBar } from '../progress-bar.ts';
import type { SumFlags } from './command.ts';
import { type OpenFile, openFile } from './file-source.ts';
import { resultJson } from './result-json.ts';
import { analyseOnThreads } from './threads.ts';

/** Returns the exit code. */
export async function run(path: string, flags: SumFlags): Promise<number> {
  try {
    const options = await optionsFromFlags(flags);
    const file = await openFile(path);
    const result = await total(file, options, flags.threads ?? usableCpus());
    for (const { message } of result.warnings) console.error(`warning: ${message}`);
    if (flags.rejects) await writeFile(flags.rejects, rejectsCsv(result));
    const csv = options.period ? trendCsv : resultCsv;
    await pipeline(flags.json ? resultJson(result, file.size) : csv(result), process.stdout, { end: false });
    return 0;
  } catch (error) {
    return fail(error, flags);
  }
}

async function total(file: OpenFile, options: Result['plan']['options'], threads: number): Promise<Result> {
  const { MAX_GROUPS, MAX_UPLOAD_BYTES } = process.env;
  const { maxGroups, maxUploadBytes } = readSettings({ MAX_GROUPS, MAX_UPLOAD_BYTES });
  const request = { options, limits: { maxGroups, maxUnpackedBytes: maxUploadBytes } };
  if (file.size === 0) throw new JobError('NO_VALID_ROWS', 'The file is empty.');
  const progress = new ProgressBar();
  try {
    return await analyseOnThreads(file, request, threads, (bytes) => progress.show(bytes / file.size));
  } finally {
    progress.clear();
  }
}

/** A fault of the file, a flag, a setting or the disk gets one line. Anything else is ours, and keeps its stack. */
function fail(error: unknown, { json }: SumFlags): number {
  if (!(error instanceof Error)) throw error;
  const code = 'code' in error ? String(error.code) : undefined;
  // Whoever reads the output, such as `head`, has seen enough.
  if (code === 'EPIPE') return 0;
  if (code === undefined && error.name !== 'SettingError') throw error;
  console.error(`error: ${error.message}${code && !error.message.startsWith(code) ? ` (${code})` : ''}`);
  const choices = error instanceof JobError ? error.choices : [];
  if (json) console.log(JSON.stringify({ error: error.message, errorCode: code, choices }));
  return 1;
}
