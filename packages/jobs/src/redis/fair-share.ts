import { escapeTenant } from '../store/keys.ts';
import { type Connection, script } from './connection.ts';

/*
 * Which tenant's task starts next. BullMQ orders a queue by priority and then by age, so one tenant's 10,000 jobs would
 * go before another's one. Beside each queue we therefore keep sorted sets: a `line` of each tenant's waiting tasks, and
 * a `rota` of those lines, least recently served first. Just before a processor takes a task, it picks the tenant that
 * holds the fewest of its places, and moves the first task of that tenant's line to the front of the queue.
 *
 * The queue alone holds the work: if these sets are lost or stale, only the order suffers. An entry whose task is no
 * longer waiting is dropped when it reaches the head of its line.
 */

/** How many lines, and how many tasks at the front of the queue, one pick considers. */
const CONSIDERED = 64;

const PRELUDE = `
  local rota, clock, own, queue = KEYS[1], KEYS[2], KEYS[3], ARGV[1]
  local function isWaiting(task) return redis.call('ZSCORE', queue .. 'prioritized', task) end
  local function head(line)
    while true do
      local task = redis.call('ZRANGE', line, 0, 0)[1]
      if not task then redis.call('ZREM', rota, line) end
      if not task or isWaiting(task) then return task end
      redis.call('ZREM', line, task)
    end
  end
  local function served(line)
    if head(line) then redis.call('ZADD', rota, redis.call('INCR', clock), line) end
  end`;

const join = script<void>(`${PRELUDE}
  head(own)
  for at = 3, #ARGV do
    if isWaiting(ARGV[at]) then
      local now = redis.call('INCR', clock)
      redis.call('ZADD', own, 'NX', ARGV[2] * 2 ^ 48 + now, ARGV[at])
      redis.call('ZADD', rota, 'NX', now, own)
    end
  end`);

/** `consider` keeps the task whose tenant holds the fewest places, and of equals the first. */
const PICK = `${PRELUDE}
  local held, fewest, best, bestLine = cjson.decode(ARGV[2]), math.huge
  local function consider(task, line)
    local data = task and redis.call('HGET', queue .. task, 'data')
    local places = data and (held[cjson.decode(data).tenant] or 0)
    if places and places < fewest then fewest, best, bestLine = places, task, line end
  end
  local function pickFrom(lines)
    for _, line in ipairs(lines) do consider(head(line), line) end
    if bestLine then
      redis.call('ZREM', bestLine, best)
      served(bestLine)
    end
    return best or false
  end`;

// With one line the queue's own order is fair. And BullMQ serves its `wait` list first, so while that holds a task for
// every place, one more would not be the next to start.
const pickNext = script<string | null>(`${PICK}
  served(own)
  local lines = redis.call('ZRANGE', rota, 0, ${CONSIDERED - 1})
  if #lines < 2 or redis.call('LLEN', queue .. 'wait') >= tonumber(ARGV[3]) then return false end
  return pickFrom(lines)`);

// Merges and retries are in no line, as they go straight to the `wait` list. Its front is its right end.
const pickBelow = script<string | null>(`${PICK}
  fewest = tonumber(ARGV[3])
  local front = redis.call('LRANGE', queue .. 'wait', -${CONSIDERED}, -1)
  for at = #front, 1, -1 do consider(front[at]) end
  return pickFrom(redis.call('ZRANGE', rota, 0, ${CONSIDERED - 1}))`);

/** How many of a queue's places each tenant holds on one processor. */
export type Held = ReadonlyMap<string, number>;

const jsonOf = (held: Held): string => JSON.stringify(Object.fromEntries(held));

export class FairShare {
  readonly #connection: Connection;
  readonly #prefix: string;

  constructor(connection: Connection, prefix: string) {
    this.#connection = connection;
    this.#prefix = prefix;
  }

  /** Call it after the tasks are added to the queue. It passes over any that have started by then. */
  add(queue: string, tenant: string, priority: number, taskIds: string[]): Promise<void> {
    return join(this.#connection, this.#keys(queue, tenant), `${this.#prefix}:${queue}:`, priority, ...taskIds);
  }

  /** Call it when a tenant's task frees a place. Gives the task that should take it, if several tenants are waiting. */
  pickNext(queue: string, tenant: string, held: Held, places: number): Promise<string | null> {
    return pickNext(this.#connection, this.#keys(queue, tenant), `${this.#prefix}:${queue}:`, jsonOf(held), places);
  }

  /** Gives a waiting task of a tenant that holds fewer than `share` places, if there is one. */
  pickBelow(queue: string, held: Held, share: number): Promise<string | null> {
    return pickBelow(this.#connection, this.#keys(queue, ''), `${this.#prefix}:${queue}:`, jsonOf(held), share);
  }

  #keys(queue: string, tenant: string): string[] {
    return ['rota', 'clock', `line:${escapeTenant(tenant)}`].map((name) => `${this.#prefix}:turns:${queue}:${name}`);
  }
}
