import { fstatSync, statSync } from 'node:fs';
import { JobError } from '@tallyline/contracts/errors';
import { usableCpus } from '@tallyline/processor/cpus';
import { findDataFiles } from '../data-files.ts';
import { fail } from '../failure.ts';
import { optionsFromFlags } from '../option-flags.ts';
import { withoutOwnResults } from '../result-names.ts';
import { type LocalFile, localFile } from './file-source.ts';
import type { SumFlags } from './flags.ts';
import { startWorkers } from './workers.ts';

/** Returns the exit code. */
export async function run(paths: string[], flags: SumFlags): Promise<number> {
  try {
    const options = await optionsFromFlags(flags);
    const files: LocalFile[] = [];
    const inputs = withoutOwnResults(
      findDataFiles(paths).map(({ path }) => path),
      options,
    );
    if (flags.rejects) refuseToOverwrite(flags.rejects, inputs);
    for (const found of findDataFiles(inputs)) files.push(await localFile(found));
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

/** Compares the files themselves, not their paths, so a link or a redirected stdin is caught too. */
function refuseToOverwrite(output: string, inputs: string[]): void {
  const target = statSync(output, { bigint: true, throwIfNoEntry: false });
  if (!target?.isFile()) return;
  for (const input of inputs) {
    const { dev, ino } = input === '-' ? fstatSync(0, { bigint: true }) : statSync(input, { bigint: true });
    if (dev !== target.dev || ino !== target.ino) continue;
    const message = `--rejects ${output} would overwrite a file that is being totalled. Give it another name.`;
    throw Object.assign(new Error(message), { code: 'INVALID_OPTION' });
  }
}
