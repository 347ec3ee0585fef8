import { randomUUID } from 'node:crypto';
import { type Connection, prefixOf, script } from './connection.ts';
import { serverId } from './server.ts';

const renew = script<number>(`
  return redis.call('GET', KEYS[1]) == ARGV[1] and redis.call('PEXPIRE', KEYS[1], ARGV[2]) or 0`);

const release = script<void>(`
  if redis.call('GET', KEYS[1]) ~= ARGV[1] then return end
  redis.call('DEL', KEYS[1])
  if ARGV[2] ~= '' then redis.call('SET', KEYS[2], ARGV[2]) end`);

const resultKeyOf = (chore: string): string => `${prefixOf()}:duty:${chore}`;

/** Work that one processor at a time does for the whole deployment. Each run leaves a result in Redis for the next. */
export interface Chore<Result> {
  name: string;
  isDue(last?: Result): boolean | Promise<boolean>;
  run(last?: Result): Promise<Result>;
}

/**
 * Runs a chore if it is due and no other processor holds its lease. The result is saved only if the lease is still
 * there at the end, so a chore during which Redis was flushed stays due.
 */
export async function runUnderLease<Result>(connection: Connection, chore: Chore<Result>, ms: number): Promise<void> {
  const resultKey = resultKeyOf(chore.name);
  const leaseKey = `${resultKey}:lease`;
  const json = await connection.ask((redis) => redis.get(resultKey));
  const last = json ? JSON.parse(json) : undefined;
  if (!(await chore.isDue(last))) return;
  const holder = randomUUID();
  if (!(await connection.ask((redis) => redis.set(leaseKey, holder, 'PX', ms, 'NX')))) return;
  const renewals = setInterval(() => renew(connection, [leaseKey], holder, ms).catch(() => {}), ms / 3);
  let result = '';
  try {
    result = JSON.stringify(await chore.run(last)) ?? '';
  } finally {
    clearInterval(renewals);
    await release(connection, [leaseKey, resultKey], holder, result);
  }
}

/** Whether a chore has been done since Redis was last empty. */
export const hasRun = async (connection: Connection, chore: string): Promise<boolean> =>
  (await connection.ask((redis) => redis.exists(resultKeyOf(chore)))) === 1;

/** Whether the `restore` chore has queued every unfinished job since Redis last lost data. */
export async function isRestored(connection: Connection): Promise<boolean> {
  const [restored, server] = await Promise.all([
    connection.ask((redis) => redis.get(resultKeyOf('restore'))),
    serverId(connection),
  ]);
  return restored === JSON.stringify(server);
}
