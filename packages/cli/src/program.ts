import { Command } from 'commander';
import manifest from '../../../package.json' with { type: 'json' };
import { doctorCommand } from './doctor/command.ts';
import { inspectCommand } from './inspect/command.ts';
import { serveCommand } from './serve/command.ts';
import { ingestCommand, processorCommand, statusCommand } from './services/command.ts';
import { sumCommand } from './sum/command.ts';
import { uploadCommand } from './upload/command.ts';

// A command imports its work only when it runs, so that `sum` and `--help` never load a service.
export const program: Command = new Command('tallyline')
  .description(manifest.description)
  .version(manifest.version)
  .showHelpAfterError('Run "tallyline --help" for the commands.')
  .addCommand(serveCommand)
  .addCommand(ingestCommand)
  .addCommand(processorCommand)
  .addCommand(statusCommand)
  .addCommand(doctorCommand)
  .addCommand(sumCommand)
  .addCommand(inspectCommand)
  .addCommand(uploadCommand);
