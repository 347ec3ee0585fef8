import type { Usage } from '@tallyline/contracts';
import type { JobRef } from '../records.ts';
import { escapeTenant } from '../store/keys.ts';
import { type Connection, prefixOf, script } from './connection.ts';
import { jobKey, unfinishedKey } from './state-cache.ts';

/*
 * Running totals of what each tenant has in the store, so that a quota costs no listing. They are one hash, with the
 * fields `jobs:TENANT` and `bytes:TENANT`. A crash can leave them wrong, and each sweep corrects them.
 */
export const USAGE = `${prefixOf()}:usage`;

export type Stored = Pick<Usage, 'jobs' | 'storedBytes'>;

const ADD = `
  local jobs, bytes = 'jobs:' .. ARGV[1], 'bytes:' .. ARGV[1]
  if redis.call('HINCRBY', KEYS[1], jobs, ARGV[2]) <= 0 then return redis.call('HDEL', KEYS[1], jobs, bytes) end
  if redis.call('HINCRBY', KEYS[1], bytes, ARGV[3]) < 0 then redis.call('HSET', KEYS[1], bytes, 0) end`;

const add = script<void>(ADD);

const addOnce = script<void>(`
  if redis.call('HEXISTS', KEYS[2], 'era') == 0 or redis.call('HSETNX', KEYS[2], 'uncounted', 1) == 0 then return end
  ${ADD}`);

/** Never throws: no job may fail for want of being counted. */
export function addUsage(connection: Connection, tenant: string, { jobs, storedBytes }: Stored): Promise<void> {
  return add(connection, [USAGE], escapeTenant(tenant), jobs, storedBytes).catch(() => {});
}

/** Takes off a cached job that is about to be deleted, once, however many requests are deleting it. */
export function subtractJob(connection: Connection, job: JobRef, bytes: number): Promise<void> {
  return addOnce(connection, [USAGE, jobKey(job)], escapeTenant(job.tenant), -1, 0 - bytes);
}

export async function readUsage(connection: Connection, tenant: string): Promise<Usage> {
  const name = escapeTenant(tenant);
  const [[jobs, bytes], pendingJobs] = await connection.ask((redis) =>
    Promise.all([redis.hmget(USAGE, `jobs:${name}`, `bytes:${name}`), redis.scard(unfinishedKey(tenant))]),
  );
  return { jobs: Math.max(0, Number(jobs)), pendingJobs, storedBytes: Math.max(0, Number(bytes)) };
}

/**
 * Call it before listing the store, and pass what was listed, by tenant, to the function that it gives. That corrects
 * each total by its error, so that what has been added to it since is kept.
 */
export async function beginRecount(connection: Connection): Promise<(listed: Map<string, Stored>) => Promise<void>> {
  const before = await connection.ask((redis) => redis.hgetall(USAGE));
  return async (listed) => {
    const errors = new Map(Object.entries(before).map(([field, value]) => [field, Number(value)]));
    for (const [tenant, { jobs, storedBytes }] of listed) {
      for (const [kind, value] of Object.entries({ jobs, bytes: storedBytes })) {
        const field = `${kind}:${escapeTenant(tenant)}`;
        errors.set(field, (errors.get(field) ?? 0) - value);
      }
    }
    const wrong = [...errors].filter(([, error]) => error !== 0);
    await connection.ask((redis) => Promise.all(wrong.map(([field, error]) => redis.hincrby(USAGE, field, -error))));
  };
}
