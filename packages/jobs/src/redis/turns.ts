import { escapeTenant } from '../stored/layout.ts';
import { type Connection, script } from './connection.ts';

/*
 * Fairness between tenants. BullMQ orders a queue by priority and then by age, so one tenant's 10,000 jobs would go
 * before another's one. Beside each queue we keep a line of each tenant's waiting tasks, and a rota of the tenants.
 * Whenever a task starts while another tenant waits, the first task of the next tenant on the rota is moved to the
 * front of the queue. The queue alone holds the work: if a line is lost or stale, only the order suffers.
 */

const join = script<void>(`
  local rota, clock, line, tasks, priority = KEYS[1], KEYS[2], KEYS[3], ARGV[1], ARGV[2]
  for at = 3, #ARGV do
    if redis.call('EXISTS', tasks .. ARGV[at]) == 0 then
      local now = redis.call('INCR', clock)
      redis.call('ZADD', line, 'NX', priority * 2 ^ 48 + now, ARGV[at])
      redis.call('ZADD', rota, 'NX', now, line)
    end
  end`);

const leave = script<string | null>(`
  local rota, clock, own, task, isStarting = KEYS[1], KEYS[2], KEYS[3], ARGV[1], ARGV[2] == '1'
  local function served(line)
    if redis.call('EXISTS', line) == 0 then return redis.call('ZREM', rota, line) end
    if isStarting then redis.call('ZADD', rota, redis.call('INCR', clock), line) end
  end
  redis.call('ZREM', own, task)
  served(own)
  local line = redis.call('ZRANGE', rota, 0, 0)[1]
  if not isStarting or not line or line == own then return false end
  local first = redis.call('ZPOPMIN', line)[1]
  served(line)
  return first or false`);

/** A BullMQ queue, by its prefix and name. */
interface QueueRef {
  prefix: string;
  name: string;
}

const keysOf = ({ prefix, name: queue }: QueueRef, tenant: string): string[] =>
  ['rota', 'clock', `line:${escapeTenant(tenant)}`].map((name) => `${prefix}:turns:${queue}:${name}`);

export function joinLine(
  connection: Connection,
  queue: QueueRef,
  tenant: string,
  priority: number,
  taskIds: string[],
): Promise<void> {
  return join(connection, keysOf(queue, tenant), `${queue.prefix}:${queue.name}:`, priority, ...taskIds);
}

export async function leaveLine(
  connection: Connection,
  queue: QueueRef,
  tenant: string,
  taskId: string,
): Promise<void> {
  await leave(connection, keysOf(queue, tenant), taskId, 0);
}

/** For a task that is starting. Gives the task that should start next, if the queue's own order will not do. */
export function takeTurn(
  connection: Connection,
  queue: QueueRef,
  tenant: string,
  taskId: string,
): Promise<string | null> {
  return leave(connection, keysOf(queue, tenant), taskId, 1);
}
