import { Command } from 'commander';
import { withReadFlags } from '../option-flags.ts';

export const inspectCommand: Command = withReadFlags(
  new Command('inspect')
    .description("Show a file's columns and first rows as they are read, and which columns are worth asking about")
    .argument('<file>', 'any file that "sum" reads; "-" reads stdin')
    .option('--json', 'print the columns, the first 50 rows and the suggestions as JSON'),
).action(async (path: string, flags: { json?: boolean }) => {
  const { run } = await import('./run.ts');
  process.exitCode = await run(path, flags);
});
