import { Command } from 'commander';
import { settingsHelp } from '../services/command.ts';
import { refuseToStart } from '../services/start-error.ts';

export const serveCommand: Command = new Command('serve')
  .description('run the API, the page and a processor on one port')
  .addHelpText('after', settingsHelp('a Redis to use (default: start one in DATA_DIR)'))
  .action(() => import('./run.ts').then(({ serve }) => serve()).catch(refuseToStart));
