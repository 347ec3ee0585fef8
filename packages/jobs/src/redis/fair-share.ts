import { escapeTenant } from '../store/keys.ts';
import { type Connection, script } from './connection.ts';

/*
 * Round robin between tenants. BullMQ orders a queue by priority and then by age, so one tenant's 10,000 jobs would go
 * before another's one. Beside each queue we therefore keep sorted sets: a `line` of each tenant's waiting tasks, and a
 * `rota` of those lines, least recently served first. Whenever a task starts while another tenant waits, the first
 * task of the rota's first line is moved to the front of the queue. The queue alone holds the work: if these sets are
 * lost or stale, only the order suffers.
 */

const join = script<void>(`
  local rota, clock, line, queue, priority = KEYS[1], KEYS[2], KEYS[3], ARGV[1], ARGV[2]
  for at = 3, #ARGV do
    if redis.call('EXISTS', queue .. ARGV[at]) == 0 then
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

export class FairShare {
  readonly #connection: Connection;
  readonly #prefix: string;

  constructor(connection: Connection, prefix: string) {
    this.#connection = connection;
    this.#prefix = prefix;
  }

  /** Call it before the tasks are added to the queue: it passes over any that are there already. */
  add(queue: string, tenant: string, priority: number, taskIds: string[]): Promise<void> {
    return join(this.#connection, this.#keys(queue, tenant), `${this.#prefix}:${queue}:`, priority, ...taskIds);
  }

  async remove(queue: string, tenant: string, taskId: string): Promise<void> {
    await leave(this.#connection, this.#keys(queue, tenant), taskId, 0);
  }

  /** Call it when a task starts. Gives the task that should start next, if it is another tenant's turn. */
  next(queue: string, tenant: string, startedTaskId: string): Promise<string | null> {
    return leave(this.#connection, this.#keys(queue, tenant), startedTaskId, 1);
  }

  #keys(queue: string, tenant: string): string[] {
    return ['rota', 'clock', `line:${escapeTenant(tenant)}`].map((name) => `${this.#prefix}:turns:${queue}:${name}`);
  }
}
