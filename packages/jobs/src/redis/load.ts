import { escapeTenant } from '../store/keys.ts';
import { type Connection, PREFIX, prefixOf, script } from './connection.ts';
import { ALL_FORMATS, LAST_PRIORITY, QUEUE_NAMES } from './queues.ts';
import { UNFINISHED, unfinishedKey } from './state-cache.ts';
import { USAGE } from './usage.ts';

/** What ingest needs in order to admit or refuse a new job. */
export interface Load {
  /** The tenant's requests in the current window, on all replicas, this one included. */
  requests: number;
  windowEndsInMs: number;
  /** The pending and processing jobs of all tenants. */
  unfinishedJobs: number;
  ownUnfinishedJobs: number;
  ownStoredBytes: number;
}

const count = script<[requests: number, windowEndsInMs: number, all: number, own: number, bytes: string | null]>(`
  local rate, unfinished, own, usage = unpack(KEYS)
  local requests = redis.call('INCR', rate)
  if requests == 1 then redis.call('PEXPIRE', rate, ARGV[1]) end
  local bytes = redis.call('HGET', usage, 'bytes:' .. ARGV[2])
  return {requests, redis.call('PTTL', rate), redis.call('SCARD', unfinished), redis.call('SCARD', own), bytes}`);

export async function countRequest(connection: Connection, tenant: string, windowMs: number): Promise<Load> {
  const name = escapeTenant(tenant);
  const keys = [`${PREFIX}:rate:${name}`, UNFINISHED, unfinishedKey(tenant), USAGE];
  const [requests, windowEndsInMs, unfinishedJobs, ownUnfinishedJobs, bytes] = await count(
    connection,
    keys,
    windowMs,
    name,
  );
  return { requests, windowEndsInMs, unfinishedJobs, ownUnfinishedJobs, ownStoredBytes: Number(bytes) };
}

/** The tasks in a queue, shards included. */
export interface QueueBacklog {
  queue: string;
  waiting: number;
  active: number;
  delayed: number;
  oldestWaitingSeconds: number;
}

// BullMQ scores a prioritised task as priority × 2³² + arrival, so the oldest is the first of one of the priorities.
const measure = script<[waiting: number, active: number, delayed: number, oldest: number]>(`
  local waiting, active, delayed, oldest = 0, 0, 0, tonumber(ARGV[1])
  for _, queue in ipairs(KEYS) do
    local function consider(id)
      if not id then return end
      local times = redis.call('HMGET', queue .. id, 'processedOn', 'timestamp')
      oldest = math.min(oldest, tonumber(times[1] or times[2] or oldest))
    end
    consider(redis.call('LINDEX', queue .. 'wait', -1))
    for priority = 1, ${LAST_PRIORITY} do
      consider(redis.call('ZRANGEBYSCORE', queue .. 'prioritized', priority * 2 ^ 32, '+inf', 'LIMIT', 0, 1)[1])
    end
    waiting = waiting + redis.call('LLEN', queue .. 'wait') + redis.call('ZCARD', queue .. 'prioritized')
    active = active + redis.call('LLEN', queue .. 'active')
    delayed = delayed + redis.call('ZCARD', queue .. 'delayed')
  end
  return {waiting, active, delayed, oldest}`);

/** Each figure covers the queues of that name in all formats, so that no work goes uncounted in an upgrade. */
export function measureBacklog(connection: Connection): Promise<QueueBacklog[]> {
  const now = Date.now();
  return Promise.all(
    QUEUE_NAMES.map(async (queue) => {
      const keys = ALL_FORMATS.map((format) => `${prefixOf(format)}:${queue}:`);
      const [waiting, active, delayed, oldest] = await measure(connection, keys, now);
      return { queue, waiting, active, delayed, oldestWaitingSeconds: (now - oldest) / 1000 };
    }),
  );
}
