import { Command } from 'commander';
import { positiveInteger, withReadFlags } from '../option-flags.ts';
import type { SumFlags } from './flags.ts';

export const sumCommand: Command = withReadFlags(
  new Command('sum')
    .description('Total one file here, with no services: the result on stdout, warnings on stderr')
    .argument('<file>', 'CSV, gzip, zip or xlsx; "-" reads stdin')
    .option('--json', 'print the totals, counts, warnings and what was detected as JSON')
    .option('--rejects <file>', 'write the skipped rows there')
    .option('--threads <count>', 'the most threads to use (default: one for each CPU)', positiveInteger),
).action(async (file: string, flags: SumFlags) => {
  const { run } = await import('./run.ts');
  process.exitCode = await run(file, flags);
});
