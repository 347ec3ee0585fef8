import { Command, Option } from 'commander';
import { positiveInteger, withReadFlags } from '../option-flags.ts';
import type { UploadFlags } from './flags.ts';

const command = new Command('upload')
  .description('send files to a service, and save their results')
  .argument('<file...>', 'files, or folders of them; "-" reads stdin')
  .addOption(new Option('--url <url>', "the service's address").env('TALLYLINE_URL').default('http://127.0.0.1:4000'))
  .addOption(
    new Option('--api-key <key>', 'other users can see a flag, so prefer the variable').env('TALLYLINE_API_KEY'),
  )
  .option('--out <folder>', 'where to save NAME.totals.csv, NAME.rejects.csv and NAME.trend.csv', '.')
  .option('--concurrency <files>', 'how many files to work on at once', positiveInteger, 8)
  .option('--retry-for <seconds>', 'how long to keep trying a busy or unreachable service', positiveInteger, 600)
  .option('--together', 'total the files, and the data files in any folders, as one job')
  .option('--json', 'print a line of JSON for each file')
  .option('--title <text>', "each job's title, instead of its file's name")
  .option('--metadata <json>', 'text to keep with each job, such as \'{"batch":"7"}\'')
  .option('--priority <high|normal|low>', 'among your own jobs')
  .option('--timeout-ms <ms>', "a limit on each job's running time")
  .option('--callback-url <url>', 'gets each final job as a signed webhook');

export const uploadCommand: Command = withReadFlags(command).action(async (files: string[], flags: UploadFlags) => {
  const { runUpload } = await import('./run.ts');
  await runUpload(files, flags);
});
