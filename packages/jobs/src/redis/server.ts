import type { Log } from '../settings.ts';
import type { Connection } from './connection.ts';
import { recordedServer } from './fencing.ts';

/** One field of Redis's INFO, or `undefined` where that command is denied. */
export async function serverInfo(connection: Connection, section: string, name: string): Promise<string | undefined> {
  const info = await connection.ask((redis) => redis.info(section));
  return new RegExp(`^${name}:(.*?)\\r?$`, 'm').exec(info)?.[1];
}

/** Changes whenever Redis restarts or fails over. */
export const serverId = async (connection: Connection): Promise<string> =>
  (await serverInfo(connection, 'server', 'run_id')) ?? (await recordedServer(connection)) ?? 'unnamed';

export const evictionFault = (policy = 'noeviction'): string | undefined =>
  policy === 'noeviction'
    ? undefined
    : `Redis may drop queued jobs under maxmemory-policy ${policy}. Set it to noeviction.`;

/** Logs each outage once. At each connect, it also warns of an eviction policy that could drop jobs. */
export function logServerFaults(connection: Connection, log: Log): void {
  let isDown = false;
  connection.redis.on('error', (error) => {
    if (!isDown) log.warn({ reason: connection.explain(error) }, 'Redis is unreachable. Retrying until it answers.');
    isDown = true;
  });
  connection.redis.on('ready', async () => {
    if (isDown) log.info({}, 'Redis answers again.');
    isDown = false;
    const policy = await serverInfo(connection, 'memory', 'maxmemory_policy').catch(() => undefined);
    const fault = evictionFault(policy);
    if (fault) log.warn({ policy }, fault);
  });
}
