import { script } from './connection.ts';

// KEYS[1] is a job's hash, whose name is also its channel. `over` is set once the job has ended or been deleted, and
// no script changes a job after that.

export const admit = script<void>(`
  local job, unfinished, path, manifest, upload = KEYS[1], KEYS[2], ARGV[1], ARGV[2], ARGV[3]
  if redis.call('HEXISTS', job, 'over') == 1 then return end
  redis.call('HSET', job, 'manifest', manifest)
  if upload ~= '' then redis.call('HSET', job, 'upload', upload) end
  redis.call('SADD', unfinished, path)`);

export const begin = script<
  'unknown' | 'over' | [manifest: string, upload: string, progress: string, startedAt: string, tries: number]
>(`
  local job, step, now = KEYS[1], ARGV[1], ARGV[2]
  local known = redis.call('HMGET', job, 'over', 'manifest', 'upload', 'progress', 'startedAt')
  if known[1] then return 'over' end
  if not known[2] then return 'unknown' end
  if not known[5] then
    redis.call('HSET', job, 'startedAt', now)
    redis.call('PUBLISH', job, '{"progress":0}')
  end
  return {known[2], known[3] or '', known[4] or '0', known[5] or now, redis.call('HINCRBY', job, 'tries:' .. step, 1)}`);

export const refund = script<void>(`
  local job, field = KEYS[1], 'tries:' .. ARGV[1]
  if redis.call('HEXISTS', job, field) == 1 and redis.call('HINCRBY', job, field, -1) <= 0 then
    redis.call('HDEL', job, field)
  end`);

/** Progress is the sum of each part's highest report, so a part that runs twice counts once. */
export const report = script<void>(`
  local job, part, points = KEYS[1], 'part:' .. ARGV[1], tonumber(ARGV[2])
  local known = redis.call('HMGET', job, 'over', 'manifest', 'progress', part)
  local gain = points - tonumber(known[4] or 0)
  if known[1] or not known[2] or gain <= 0 then return end
  redis.call('HSET', job, part, ARGV[2])
  local progress = math.min(99, math.floor(redis.call('HINCRBYFLOAT', job, 'points', gain)))
  if progress > tonumber(known[3] or 0) then
    redis.call('HSET', job, 'progress', progress)
    redis.call('PUBLISH', job, '{"progress":' .. progress .. '}')
  end`);

export const finish = script<'live' | 'ended' | 'deleted' | 'unknown'>(`
  local job, unfinished, recent = KEYS[1], KEYS[2], KEYS[3]
  local path, manifest, upload, ending, keepMs, keepCount = unpack(ARGV)
  local over = redis.call('HGET', job, 'over')
  if over then return over end
  local progress = redis.call('HGET', job, 'progress') or 0
  local was = redis.call('DEL', job) == 1 and 'live' or 'unknown'
  redis.call('HSET', job, 'over', 'ended', 'manifest', manifest, 'upload', upload, 'ending', ending, 'progress', progress)
  redis.call('PEXPIRE', job, keepMs)
  redis.call('SREM', unfinished, path)
  if redis.call('LPUSH', recent, job) > tonumber(keepCount) then
    local oldest = redis.call('RPOP', recent)
    if redis.call('HGET', oldest, 'over') == 'ended' then redis.call('DEL', oldest) end
  end
  redis.call('PUBLISH', job, '{"ending":' .. ending .. '}')
  return was`);

export const forget = script<void>(`
  local job, unfinished, path, keepMs = KEYS[1], KEYS[2], ARGV[1], ARGV[2]
  redis.call('DEL', job)
  redis.call('HSET', job, 'over', 'deleted')
  redis.call('PEXPIRE', job, keepMs)
  redis.call('SREM', unfinished, path)
  redis.call('PUBLISH', job, '{"deleted":true}')`);

export const dropRecent = script<void>(`
  for _, job in ipairs(redis.call('LRANGE', KEYS[1], 0, -1)) do
    if redis.call('HGET', job, 'over') == 'ended' then redis.call('DEL', job) end
  end
  redis.call('DEL', KEYS[1])`);

export const knock = script<[requests: number, windowEndsInMs: number, unfinishedJobs: number]>(`
  local requests = redis.call('INCR', KEYS[1])
  if requests == 1 then redis.call('PEXPIRE', KEYS[1], ARGV[1]) end
  return {requests, redis.call('PTTL', KEYS[1]), redis.call('SCARD', KEYS[2])}`);
