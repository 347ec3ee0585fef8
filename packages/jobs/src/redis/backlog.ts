import { FORMAT } from '../format.ts';
import type { QueueBacklog } from '../jobs.ts';
import { type Connection, prefixOf, script } from './connection.ts';
import { LAST_PRIORITY, QUEUE_NAMES } from './lanes.ts';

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

/** Each queue is counted together with its namesakes of the earlier formats. */
export function measureBacklog(connection: Connection): Promise<QueueBacklog[]> {
  const now = Date.now();
  return Promise.all(
    QUEUE_NAMES.map(async (queue) => {
      const keys = Array.from({ length: FORMAT }, (_, at) => `${prefixOf(at + 1)}:${queue}:`);
      const [waiting, active, delayed, oldest] = await measure(connection, keys, now);
      return { queue, waiting, active, delayed, oldestWaitingSeconds: (now - oldest) / 1000 };
    }),
  );
}
