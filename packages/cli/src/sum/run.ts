import { JobError } from '@tallyline/contracts/errors';
import { usableCpus } from '@tallyline/processor/cpus';
import { optionsFromFlags } from '../option-flags.ts';
import { openFile } from './file-source.ts';
import type { SumFlags } from './flags.ts';
import { startWorkers } from './workers.ts';

/** Returns the exit code. */
export async function run(path: string, flags: SumFlags): Promise<number> {
  try {
    const options = await optionsFromFlags(flags);
    const file = await openFile(path);
    if (file.size === 0) throw new JobError('NO_VALID_ROWS', 'The file is empty.');
    // The threads start first, so that they load the engine while this one does.
    const workers = startWorkers(file.size, flags.threads ?? usableCpus());
    const { printTotals } = await import('./print-totals.ts');
    await printTotals(file, options, workers, flags);
    return 0;
  } catch (error) {
    return fail(error, flags);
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
