import { createLog, readSettings, stopOnSignal } from '@tallyline/runtime';
import { startServices } from '../services/start.ts';
import { startOwnRedis } from './redis/own-redis.ts';
import { welcome } from './welcome.ts';

export async function serve(): Promise<void> {
  const settings = readSettings(process.env);
  const log = await createLog(settings, 'serve');
  const redis = settings.redisUrl ? { url: settings.redisUrl, stop() {} } : await startOwnRedis(settings.dataDir, log);
  const { url, phases } = await startServices(['ingest', 'status', 'processor'], redis.url, settings, log);
  stopOnSignal([...phases, { name: 'redis', run: () => redis.stop() }], { log, timeoutMs: settings.shutdownTimeoutMs });

  const address = settings.publicUrl?.replace(/\/$/, '') ?? url.replace(/\/\/(0\.0\.0\.0|\[::\]):/, '//127.0.0.1:');
  console.log(welcome(address, settings.apiKeys !== undefined));
}
