import { Command } from 'commander';
import type { Role } from './start.ts';
import { refuseToStart } from './start-error.ts';

/** The first settings that anyone needs. `redisUrl` says what becomes of REDIS_URL. */
export const settingsHelp = (redisUrl: string): string => `
Settings come from the environment:
  PORT, HOST   where to listen (default: 4000 on 127.0.0.1)
  REDIS_URL    ${redisUrl}
  DATA_DIR     the folder of uploads and results (default: .tallyline)
  S3_BUCKET    keep them in this bucket instead
  API_KEYS     tenant:key,... (needed to listen beyond loopback)
The rest are in docs/settings.md.`;

const serviceCommand = (role: Role, description: string): Command =>
  new Command(role)
    .description(description)
    .addHelpText('after', settingsHelp('the Redis that the services share (required)'))
    .action(() => import('./run.ts').then(({ runService }) => runService(role)).catch(refuseToStart));

export const ingestCommand: Command = serviceCommand('ingest', 'run the service that takes uploads');
export const processorCommand: Command = serviceCommand('processor', 'run the service that works on jobs');
export const statusCommand: Command = serviceCommand(
  'status',
  'run the service that serves progress, results and the page',
);
