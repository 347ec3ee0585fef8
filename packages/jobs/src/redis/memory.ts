import { type Connection, PREFIX, script } from './connection.ts';

/*
 * News of a job is read from the store and then written to Redis, and any time can pass between. If the job ended or
 * was deleted meanwhile, Redis refuses the news, but only while it remembers that. It forgets when it is emptied, when
 * it restarts from an older state, and as its marks are pushed out or expire. So news comes with a moment from before
 * it was read, and is taken only if Redis has forgotten nothing since. An era is the time from one emptying or restart
 * to the next, and what was written in another era is not believed.
 */

/** The last ended jobs are kept, for this long at most, which bounds Redis's memory however many the store holds. */
export const ENDED = { count: 2000, seconds: 3600 };
export const DELETED_SECONDS = 600;

const MEMORY = `${PREFIX}:memory`;

/** Redis's era, count of endings and clock. The empty one is before everything. */
export type Moment = string;

type Argument = string | number;
type Recall<Reply> = (connection: Connection, keys: string[], ...values: Argument[]) => Promise<[Moment, Reply]>;

/** A script that may use `memory`, `era` and `remembers(moment)`. It replies with the present moment too. */
export function recalling<Reply>(lua: string, first = ''): Recall<Reply> {
  const run = script<[Moment, Reply]>(`
    local memory, time = KEYS[#KEYS], redis.call('TIME')
    ${first}
    local era, endings = unpack(redis.call('HMGET', memory, 'era', 'endings'))
    if not era then
      era, endings = time[1] .. '.' .. time[2], 0
      redis.call('HSET', memory, 'era', era, 'endings', 0)
    end
    local function remembers(moment)
      local thenEra, thenEndings, thenTime = string.match(moment, '(%S+) (%d+) (%d+)')
      return thenEra == era and endings - thenEndings < ${ENDED.count} and time[1] - thenTime < ${DELETED_SECONDS}
    end
    local function run() ${lua} end
    return {era .. ' ' .. endings .. ' ' .. time[1], run()}`);
  return (connection, keys, ...values) => run(connection, [...keys, MEMORY], ...values);
}

/** Begins an era if this is another Redis process than the last, or one that will not say. */
export const noticeRestart = recalling<void>(
  '',
  `local info = redis.pcall('INFO', 'server')
   local server = type(info) == 'string' and string.match(info, 'run_id:(%w+)') or time[1] .. time[2]
   if redis.call('HGET', memory, 'server') ~= server then
     redis.call('DEL', memory)
     redis.call('HSET', memory, 'server', server)
   end`,
);
