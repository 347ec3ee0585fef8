import { createLog, readSettings, stopOnSignal } from '@tallyline/runtime';
import { type Role, startServices } from './start.ts';
import { StartError } from './start-error.ts';

export async function runService(role: Role): Promise<void> {
  const settings = readSettings(process.env);
  if (!settings.redisUrl) {
    throw new StartError(
      'REDIS_URL must be set to the Redis that the services share, such as redis://127.0.0.1:6379.\n' +
        'To run them all in one process, with a Redis of their own, use "tallyline serve".',
    );
  }
  const log = await createLog(settings, role);
  const { phases } = await startServices([role], settings.redisUrl, settings, log);
  stopOnSignal(phases, { log, timeoutMs: settings.shutdownTimeoutMs });
}
