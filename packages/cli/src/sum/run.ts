import { JobError } from '@tallyline/contracts/errors';
import { usableCpus } from '@tallyline/processor/cpus';
import { findDataFiles } from '../data-files.ts';
import { fail } from '../failure.ts';
import { optionsFromFlags } from '../option-flags.ts';
import { type LocalFile, localFile } from './file-source.ts';
import type { SumFlags } from './flags.ts';
import { startWorkers } from './workers.ts';

/** Returns the exit code. */
export async function run(paths: string[], flags: SumFlags): Promise<number> {
  try {
    const options = await optionsFromFlags(flags);
    const files: LocalFile[] = [];
    for (const found of findDataFiles(paths)) files.push(await localFile(found));
    const empty = files.find(({ size }) => size === 0);
    const place = files.length > 1 ? `${JSON.stringify(empty?.name)}: ` : '';
    if (empty) throw new JobError('NO_VALID_ROWS', `${place}The file is empty.`);
    // The threads start first, so that they load the engine while this one does.
    const workers = startWorkers(files, flags.threads ?? usableCpus());
    const { printTotals } = await import('./print-totals.ts');
    await printTotals(files, options, workers, flags);
    return 0;
  } catch (error) {
    return fail(error, flags);
  }
}
