import { writeFile } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import type { Worker } from 'node:worker_threads';
import type { ReadOptions } from '@tallyline/contracts';
import { type Result, rejectsCsv, resultCsv, trendCsv } from '@tallyline/engine';
import { ProgressBar } from '../progress-bar.ts';
import type { LocalFile } from './file-source.ts';
import type { SumFlags } from './flags.ts';
import { limitsFromEnvironment } from './limits.ts';
import { resultJson } from './result-json.ts';
import { analyseOnThreads } from './threads.ts';

export async function printTotals(
  files: readonly LocalFile[],
  options: ReadOptions,
  workers: readonly Worker[],
  flags: SumFlags,
): Promise<void> {
  const request = { options, limits: { ...limitsFromEnvironment(), ...(!flags.rejects && { maxRejects: 1 }) } };
  const size = files.reduce((bytes, file) => bytes + file.size, 0);
  const progress = new ProgressBar();
  const result = await analyseOnThreads(files, request, workers, (bytes) => progress.show(bytes / size)).finally(() =>
    progress.clear(),
  );

  if (process.stderr.isTTY) console.error(columnsUsed(result));
  for (const { message } of result.warnings) console.error(`warning: ${message}`);
  if (flags.rejects) await writeFile(flags.rejects, rejectsCsv(result));
  const csv = options.period ? trendCsv : resultCsv;
  await pipeline(flags.json ? resultJson(result, size) : csv(result), process.stdout, { end: false });
}

function columnsUsed({ columns, detected, counts: { statedTotal } }: Result): string {
  const listed = (names: string[]): string => names.map((name) => JSON.stringify(name)).join(', ');
  const dated = detected.date === null ? '' : `, with the dates in ${listed([detected.date])}`;
  const checked = statedTotal?.agrees ? ` That agrees with the total on line ${statedTotal.line}.` : '';
  return `Totalled ${listed(columns?.measures ?? [detected.sum])} by ${listed(columns?.keys ?? [detected.groupBy])}${dated}.${checked}`;
}
