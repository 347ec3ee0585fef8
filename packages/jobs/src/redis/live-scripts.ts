import { script } from './connection.ts';
import { DELETED_SECONDS, ENDED, recalling } from './memory.ts';

// KEYS[1] is a job's hash, whose name is also its channel. `over` is set once the job has ended or been deleted, and
// no script takes it back. `era` is the last in which the hash was checked against the store.
//
// Releases of format 1 use the field `manifest` without checking any format. So a job that has a record of a later one
// keeps its manifest in `manifest2` instead. They then find no job here and go to the store, where they do check.

/** What Redis makes of news of a job. `stale` news must be read from the store again. */
export type Verdict = 'known' | 'deleted' | 'stale';

const HEAR_NEWS = `
  local job, unfinished = KEYS[1], KEYS[2]
  local readAfter, path, manifestField, manifest, upload, ending = unpack(ARGV)
  local over, checked, progress = unpack(redis.call('HMGET', job, 'over', 'era', 'progress'))
  if over == 'deleted' then return over end
  if checked ~= era and not remembers(readAfter) then return 'stale' end
  if checked == era and over then return 'known' end`;

export const read = recalling<'deleted' | null | (string | null)[]>(`
  local over, checked = unpack(redis.call('HMGET', KEYS[1], 'over', 'era'))
  if over == 'deleted' then return over end
  return checked == era and redis.call('HMGET', KEYS[1], 'manifest', 'manifest2', 'upload', 'ending', 'progress', 'startedAt')`);

export const admit = recalling<Verdict>(`${HEAR_NEWS}
  redis.call('HSET', job, 'era', era, manifestField, manifest)
  if manifestField ~= 'manifest' then redis.call('HDEL', job, 'manifest') end
  if upload ~= '' then redis.call('HSET', job, 'upload', upload) end
  if not over then redis.call('SADD', unfinished, path) end
  return 'known'`);

export const begin = recalling<
  'unknown' | 'over' | [manifest: string, upload: string, progress: string, startedAt: string, tries: number]
>(`
  local job, step, now = KEYS[1], ARGV[1], ARGV[2]
  local known = redis.call('HMGET', job, 'over', 'manifest', 'upload', 'progress', 'startedAt', 'era', 'manifest2')
  if known[1] then return 'over' end
  if known[6] ~= era then return 'unknown' end
  if not known[5] then
    redis.call('HSET', job, 'startedAt', now)
    redis.call('PUBLISH', job, '{"progress":0}')
  end
  return {known[7] or known[2], known[3] or '', known[4] or '0', known[5] or now, redis.call('HINCRBY', job, 'tries:' .. step, 1)}`);

export const refund = script<void>(`
  local job, field = KEYS[1], 'tries:' .. ARGV[1]
  if redis.call('HEXISTS', job, field) == 1 and redis.call('HINCRBY', job, field, -1) <= 0 then
    redis.call('HDEL', job, field)
  end`);

/** Progress is the sum of each part's highest report, so a part that runs twice counts once. */
export const report = script<void>(`
  local job, part, points = KEYS[1], 'part:' .. ARGV[1], tonumber(ARGV[2])
  local known = redis.call('HMGET', job, 'over', 'era', 'progress', part)
  local gain = points - tonumber(known[4] or 0)
  if known[1] or not known[2] or gain <= 0 then return end
  redis.call('HSET', job, part, ARGV[2])
  local progress = math.min(99, math.floor(redis.call('HINCRBYFLOAT', job, 'points', gain)))
  if progress > tonumber(known[3] or 0) then
    redis.call('HSET', job, 'progress', progress)
    redis.call('PUBLISH', job, '{"progress":' .. progress .. '}')
  end`);

export const finish = recalling<Verdict>(`${HEAR_NEWS}
  local recent = KEYS[3]
  redis.call('DEL', job)
  redis.call('HSET', job, 'over', 'ended', 'era', era, 'progress', progress or 0)
  redis.call('HSET', job, manifestField, manifest, 'upload', upload, 'ending', ending)
  redis.call('EXPIRE', job, ${ENDED.seconds})
  redis.call('SREM', unfinished, path)
  redis.call('HINCRBY', memory, 'endings', 1)
  if redis.call('LPUSH', recent, job) > ${ENDED.count} then
    local oldest = redis.call('RPOP', recent)
    if oldest ~= job and redis.call('HGET', oldest, 'over') == 'ended' then redis.call('DEL', oldest) end
  end
  redis.call('PUBLISH', job, '{"ending":' .. ending .. '}')
  return 'known'`);

export const forget = script<void>(`
  local job, unfinished, path = KEYS[1], KEYS[2], ARGV[1]
  redis.call('DEL', job)
  redis.call('HSET', job, 'over', 'deleted')
  redis.call('EXPIRE', job, ${DELETED_SECONDS})
  redis.call('SREM', unfinished, path)
  redis.call('PUBLISH', job, '{"deleted":true}')`);

export const knock = script<[requests: number, windowEndsInMs: number, unfinishedJobs: number]>(`
  local requests = redis.call('INCR', KEYS[1])
  if requests == 1 then redis.call('PEXPIRE', KEYS[1], ARGV[1]) end
  return {requests, redis.call('PTTL', KEYS[1]), redis.call('SCARD', KEYS[2])}`);
