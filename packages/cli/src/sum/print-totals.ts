import { writeFile } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import type { Worker } from 'node:worker_threads';
import type { ReadOptions } from '@tallyline/contracts';
import { rejectsCsv, resultCsv, trendCsv } from '@tallyline/engine';
import { readSettings } from '@tallyline/runtime/settings';
import { ProgressBar } from '../progress-bar.ts';
import type { LocalFile } from './file-source.ts';
import type { SumFlags } from './flags.ts';
import { resultJson } from './result-json.ts';
import { analyseOnThreads } from './threads.ts';

export async function printTotals(
  files: readonly LocalFile[],
  options: ReadOptions,
  workers: readonly Worker[],
  flags: SumFlags,
): Promise<void> {
  const { MAX_GROUPS, MAX_UPLOAD_BYTES } = process.env;
  const { maxGroups, maxUploadBytes } = readSettings({ MAX_GROUPS, MAX_UPLOAD_BYTES });
  const request = { options, limits: { maxGroups, maxUnpackedBytes: maxUploadBytes } };
  const size = files.reduce((bytes, file) => bytes + file.size, 0);
  const progress = new ProgressBar();
  const result = await analyseOnThreads(files, request, workers, (bytes) => progress.show(bytes / size)).finally(() =>
    progress.clear(),
  );

  for (const { message } of result.warnings) console.error(`warning: ${message}`);
  if (flags.rejects) await writeFile(flags.rejects, rejectsCsv(result));
  const csv = options.period ? trendCsv : resultCsv;
  await pipeline(flags.json ? resultJson(result, size) : csv(result), process.stdout, { end: false });
}
