import { Command } from 'commander';
import { positiveInteger, withReadFlags } from '../option-flags.ts';
import type { SumFlags } from './flags.ts';

export const sumCommand: Command = withReadFlags(
  new Command('sum')
    .description('Total files here as one, with no services: the result on stdout, warnings on stderr')
    .argument('<files...>', 'CSV, workbooks, Parquet, JSON, gzip or zip, or folders of them; "-" reads stdin')
    .option('--json', 'print the totals, counts, warnings and what was detected as JSON')
    .option('--rejects <file>', 'write the skipped rows there')
    .option('--threads <count>', 'the most threads to use (default: one for each CPU)', positiveInteger),
).action(async (paths: string[], flags: SumFlags) => {
  const { run } = await import('./run.ts');
  process.exitCode = await run(paths, flags);
});
