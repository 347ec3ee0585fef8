import { type Connection, PREFIX, script } from './connection.ts';

/*
 * Fencing keeps a stale write out of the cache. A process reads a job from the store and then caches it in Redis, and
 * may be paused for any time between the two. If the job ends or is deleted meanwhile, the late write must not bring
 * back its old state.
 *
 * Redis refuses such a write while it still has the job's ending or tombstone. It loses those when it is flushed or
 * restarts from an old snapshot, and when they expire or are pushed out. So the writer takes a fencing token before it
 * reads the store, and the write is accepted only if Redis can have lost nothing since the token was issued.
 *
 * An epoch is the time from one flush or restart to the next. Each cached job is stamped with its epoch, and one from
 * another epoch counts as not cached. In Redis's hashes the field for the epoch is named `era`.
 */

/** How many ended jobs stay cached, and for how long. This bounds Redis's memory however many the store holds. */
export const ENDED = { count: 2000, seconds: 3600 };
export const TOMBSTONE_SECONDS = 600;

const FENCE = `${PREFIX}:memory`;

/** `EPOCH ENDINGS SECONDS`: Redis's epoch, how many jobs have ended in it, and its clock. `''` is never valid. */
export type FencingToken = string;

type Values = (string | number)[];
type Fenced<Reply> = (connection: Connection, keys: string[], ...values: Values) => Promise<[FencingToken, Reply]>;

/** A Lua script that may use `fence` (the key), `epoch` and `isValid(token)`. Its reply comes with a new token. */
export function fencedScript<Reply>(lua: string, prelude = ''): Fenced<Reply> {
  const run = script<[FencingToken, Reply]>(`
    local fence, time = KEYS[#KEYS], redis.call('TIME')
    ${prelude}
    local epoch, endings = unpack(redis.call('HMGET', fence, 'era', 'endings'))
    if not epoch then
      epoch, endings = time[1] .. '.' .. time[2], 0
      redis.call('HSET', fence, 'era', epoch, 'endings', 0)
    end
    local function isValid(token)
      local itsEpoch, itsEndings, itsTime = string.match(token, '(%S+) (%d+) (%d+)')
      return itsEpoch == epoch and endings - itsEndings < ${ENDED.count} and time[1] - itsTime < ${TOMBSTONE_SECONDS}
    end
    local function run() ${lua} end
    return {epoch .. ' ' .. endings .. ' ' .. time[1], run()}`);
  return (connection, keys, ...values) => run(connection, [...keys, FENCE], ...values);
}

/** Starts a new epoch if the server's `run_id` has changed. Where INFO is denied, every call starts one. */
export const detectRestart = fencedScript<void>(
  '',
  `local info = redis.pcall('INFO', 'server')
   local server = type(info) == 'string' and string.match(info, 'run_id:(%w+)') or time[1] .. time[2]
   if redis.call('HGET', fence, 'server') ~= server then
     redis.call('DEL', fence)
     redis.call('HSET', fence, 'server', server)
   end`,
);

/** What `detectRestart` last recorded. Where INFO is denied it changes at each new connection, and so at any restart. */
export const recordedServer = (connection: Connection): Promise<string | null> =>
  connection.ask((redis) => redis.hget(FENCE, 'server'));
