import type { Log } from '../settings.ts';
import type { Connection } from './connection.ts';

export async function serverFact(connection: Connection, section: string, name: string): Promise<string | undefined> {
  const info = await connection.ask((redis) => redis.info(section));
  return new RegExp(`^${name}:(.*?)\\r?$`, 'm').exec(info)?.[1];
}

/** Logs each outage once, and at each connect an eviction policy that could drop jobs. */
export function reportOnServer(connection: Connection, log: Log): void {
  let isDown = false;
  connection.redis.on('error', (error) => {
    if (!isDown) log.warn({ reason: error.message }, 'Redis is unreachable. Retrying until it answers.');
    isDown = true;
  });
  connection.redis.on('ready', async () => {
    if (isDown) log.info({}, 'Redis answers again.');
    isDown = false;
    const policy = await serverFact(connection, 'memory', 'maxmemory_policy').catch(() => undefined);
    if (policy && policy !== 'noeviction') {
      log.warn({ policy }, `Redis may drop queued jobs under maxmemory-policy ${policy}. Set it to noeviction.`);
    }
  });
}
