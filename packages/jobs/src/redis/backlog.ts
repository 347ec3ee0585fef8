import type { QueueBacklog } from '../jobs.ts';
import { type Connection, PREFIX, script } from './connection.ts';
import { LAST_PRIORITY, QUEUE_NAMES } from './lanes.ts';

// BullMQ scores a prioritised task as priority × 2³² + arrival, so the oldest is the first of one of the priorities.
const measure = script<[waiting: number, active: number, delayed: number, oldest: number]>(`
  local wait, prioritized, active, delayed = unpack(KEYS)
  local tasks, oldest = ARGV[1], tonumber(ARGV[2])
  local function consider(id)
    if not id then return end
    local times = redis.call('HMGET', tasks .. id, 'processedOn', 'timestamp')
    oldest = math.min(oldest, tonumber(times[1] or times[2] or oldest))
  end
  consider(redis.call('LINDEX', wait, -1))
  for priority = 1, ${LAST_PRIORITY} do
    consider(redis.call('ZRANGEBYSCORE', prioritized, priority * 2 ^ 32, '+inf', 'LIMIT', 0, 1)[1])
  end
  local waiting = redis.call('LLEN', wait) + redis.call('ZCARD', prioritized)
  return {waiting, redis.call('LLEN', active), redis.call('ZCARD', delayed), oldest}`);

export function measureBacklog(connection: Connection): Promise<QueueBacklog[]> {
  const now = Date.now();
  return Promise.all(
    QUEUE_NAMES.map(async (queue) => {
      const tasks = `${PREFIX}:${queue}:`;
      const keys = ['wait', 'prioritized', 'active', 'delayed'].map((name) => tasks + name);
      const [waiting, active, delayed, oldest] = await measure(connection, keys, tasks, now);
      return { queue, waiting, active, delayed, oldestWaitingSeconds: (now - oldest) / 1000 };
    }),
  );
}
