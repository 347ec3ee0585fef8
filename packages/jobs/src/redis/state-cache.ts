import { checkFormat, type Ending, type JobRef, type JobState, type Manifest } from '../records.ts';
import { escapeTenant, pathOf, refOf } from '../store/keys.ts';
import { type Connection, PREFIX, script } from './connection.ts';
import { detectRestart, ENDED, type FencingToken, fencedScript, TOMBSTONE_SECONDS } from './fencing.ts';

/*
 * Each cached job is a hash, whose key is also the channel on which its changes are published. Its fields:
 *
 *   manifest2, upload, ending     copies of its records, as JSON
 *   manifest                      in place of `manifest2` while all of those records have format 1. Releases of format 1
 *                                 read this field unchecked; without it they go to the store, where they do check
 *   era                           the epoch in which it was last read from the store (see fencing.ts)
 *   over                          `ended` or `deleted`. No script clears it
 *   startedAt                     when its first task started
 *   part:NAME, points, progress   each part's highest report of progress, their sum, and that sum as it is shown
 *   uncounted                     set once a delete has taken it off its tenant's usage
 *   tries:TASK                    the runs of a task that crashed or are still running
 */
export const jobKey = (job: JobRef): string => `${PREFIX}:job:${pathOf(job)}`;
/** The set of pending and processing jobs. */
export const UNFINISHED = `${PREFIX}:unfinished`;
/** One tenant's part of that set, for quotas. It leaves out jobs of format 1, whose release would not remove them. */
export const unfinishedKey = (tenant: string): string => `${UNFINISHED}:${escapeTenant(tenant)}`;
/** The list of cached ended jobs, newest first. */
const RECENT = `${PREFIX}:recent`;

/** What is published on a job's channel. */
export type Change = { progress: number; startedAt?: number } | { ending: Ending } | { deleted: true };

/** `stale` means that the fencing token was not valid, so the job must be read from the store again. */
export type WriteResult = 'cached' | 'deleted' | 'stale';

export interface Started {
  state: JobState;
  startedAt: number;
  /** Counts this run of the task, and each earlier one that crashed. */
  tries: number;
}

/** What `stateOf` makes a state from. */
const FIELDS = `redis.call('HMGET', KEYS[1], 'manifest2', 'manifest', 'upload', 'ending', 'progress', 'startedAt')`;
type Fields = (string | null)[];

const read = fencedScript<Fields | 'deleted' | null>(`
  local over, jobEpoch = unpack(redis.call('HMGET', KEYS[1], 'over', 'era'))
  if over == 'deleted' then return over end
  return jobEpoch == epoch and ${FIELDS}`);

const CHECK_WRITE = `
  local job, unfinished, ofTenant, recent = unpack(KEYS)
  local token, path, manifestField, manifest, upload, ending = unpack(ARGV)
  local over, jobEpoch, progress = unpack(redis.call('HMGET', job, 'over', 'era', 'progress'))
  if over == 'deleted' then return over end
  if jobEpoch ~= epoch and not isValid(token) then return 'stale' end
  if jobEpoch == epoch and over then return 'cached' end`;

const putUnfinished = fencedScript<WriteResult>(`${CHECK_WRITE}
  redis.call('HSET', job, 'era', epoch, manifestField, manifest)
  if manifestField ~= 'manifest' then redis.call('HDEL', job, 'manifest') end
  if upload ~= '' then redis.call('HSET', job, 'upload', upload) end
  if not over then redis.call('SADD', unfinished, path) end
  if not over and manifestField ~= 'manifest' then redis.call('SADD', ofTenant, path) end
  return 'cached'`);

const putEnded = fencedScript<WriteResult>(`${CHECK_WRITE}
  redis.call('DEL', job)
  redis.call('HSET', job, 'over', 'ended', 'era', epoch, 'progress', progress or 0)
  redis.call('HSET', job, manifestField, manifest, 'upload', upload, 'ending', ending)
  redis.call('EXPIRE', job, ${ENDED.seconds})
  redis.call('SREM', unfinished, path)
  redis.call('SREM', ofTenant, path)
  redis.call('HINCRBY', fence, 'endings', 1)
  if redis.call('LPUSH', recent, job) > ${ENDED.count} then
    local oldest = redis.call('RPOP', recent)
    if oldest ~= job and redis.call('HGET', oldest, 'over') == 'ended' then redis.call('DEL', oldest) end
  end
  redis.call('PUBLISH', job, '{"ending":' .. ending .. '}')
  return 'cached'`);

const putTombstone = script<void>(`
  local job, unfinished, ofTenant, path = KEYS[1], KEYS[2], KEYS[3], ARGV[1]
  redis.call('DEL', job)
  redis.call('HSET', job, 'over', 'deleted')
  redis.call('EXPIRE', job, ${TOMBSTONE_SECONDS})
  redis.call('SREM', unfinished, path)
  redis.call('SREM', ofTenant, path)
  redis.call('PUBLISH', job, '{"deleted":true}')`);

const startTask = fencedScript<[Fields, tries: number] | 'over' | 'uncached'>(`
  local job, task, now = KEYS[1], ARGV[1], ARGV[2]
  local over, jobEpoch = unpack(redis.call('HMGET', job, 'over', 'era'))
  if over then return 'over' end
  if jobEpoch ~= epoch then return 'uncached' end
  if redis.call('HSETNX', job, 'startedAt', now) == 1 then
    redis.call('PUBLISH', job, '{"progress":0,"startedAt":' .. now .. '}')
  end
  return {${FIELDS}, redis.call('HINCRBY', job, 'tries:' .. task, 1)}`);

const refundTry = script<void>(`
  local job, field = KEYS[1], 'tries:' .. ARGV[1]
  if redis.call('HEXISTS', job, field) == 1 and redis.call('HINCRBY', job, field, -1) <= 0 then
    redis.call('HDEL', job, field)
  end`);

const reportProgress = script<void>(`
  local job, part, points = KEYS[1], 'part:' .. ARGV[1], tonumber(ARGV[2])
  local over, isCached, shown, highest = unpack(redis.call('HMGET', job, 'over', 'era', 'progress', part))
  local gain = points - tonumber(highest or 0)
  if over or not isCached or gain <= 0 then return end
  redis.call('HSET', job, part, ARGV[2])
  local progress = math.min(99, math.floor(redis.call('HINCRBYFLOAT', job, 'points', gain)))
  if progress > tonumber(shown or 0) then
    redis.call('HSET', job, 'progress', progress)
    redis.call('PUBLISH', job, '{"progress":' .. progress .. '}')
  end`);

const scanUnfinished = script<[cursor: string, paths: string[]]>(`
  local cursor, pattern, statuses = unpack(ARGV)
  local page, found = redis.call('SSCAN', KEYS[1], cursor, 'MATCH', pattern, 'COUNT', 2000), {}
  for _, path in ipairs(page[2]) do
    local startedAt, progress = unpack(redis.call('HMGET', '${PREFIX}:job:' .. path, 'startedAt', 'progress'))
    if string.find(statuses, (startedAt or progress) and 'processing' or 'pending') then table.insert(found, path) end
  end
  return {page[1], found}`);

const parse = <Value>(json?: string | null): Value | undefined => (json ? checkFormat(JSON.parse(json)) : undefined);

function stateOf([manifest2, manifest, upload, ended, progress, startedAt]: Fields): JobState {
  const ending = parse<Ending>(ended);
  const parsed = checkFormat<Manifest>(JSON.parse(manifest2 ?? manifest ?? ''));
  return {
    manifest: parsed,
    upload: parse(upload) ?? parsed.upload,
    ending,
    startedAt: startedAt ? Number(startedAt) : undefined,
    status: ending?.status ?? (startedAt || progress ? 'processing' : 'pending'),
    progress: Math.max(ending?.progress ?? 0, Number(progress)),
  };
}

/** The state of unfinished and recently ended jobs. All but progress and tries can be rebuilt from the store. */
export class StateCache {
  readonly #connection: Connection;
  #token: FencingToken = '';

  /** The connection must not be ready yet, so that the check for a restart is the first command on it. */
  constructor(connection: Connection) {
    this.#connection = connection;
    connection.redis.on('ready', () => this.#keepToken(detectRestart(connection, [])).catch(() => {}));
  }

  /** The fencing token of Redis's latest reply. Take it before reading from the store what will be cached. */
  get token(): FencingToken {
    return this.#token;
  }

  /** `undefined` if the job is not cached. */
  async read(job: JobRef): Promise<JobState | 'deleted' | undefined> {
    const reply = await this.#keepToken(read(this.#connection, [jobKey(job)]));
    return Array.isArray(reply) ? stateOf(reply) : (reply ?? undefined);
  }

  /** Whether the job has ended or been deleted. */
  async isOver(job: JobRef): Promise<boolean> {
    return (await this.#connection.ask((redis) => redis.hexists(jobKey(job), 'over'))) === 1;
  }

  /** Caches a job's records, and publishes its ending if it has one. Without a token, it only updates a cached job. */
  put({ manifest, upload, ending }: JobState, token: FencingToken = ''): Promise<WriteResult> {
    // An inline upload is not cached twice. Any other is, since a release of format 1 looks for it in its own field.
    const records = [manifest, upload?.inline === undefined ? upload : undefined, ending];
    const manifestField = records.some((record) => (record?.format ?? 1) > 1) ? 'manifest2' : 'manifest';
    const values = [token, pathOf(manifest), manifestField, ...records.map((record) => JSON.stringify(record) ?? '')];
    const write = ending ? putEnded : putUnfinished;
    return this.#keepToken(
      write(this.#connection, [jobKey(manifest), UNFINISHED, unfinishedKey(manifest.tenant), RECENT], ...values),
    );
  }

  putTombstone(job: JobRef): Promise<void> {
    return putTombstone(this.#connection, [jobKey(job), UNFINISHED, unfinishedKey(job.tenant)], pathOf(job));
  }

  /** Marks the job as processing, and charges the task a try in advance: a run that kills its process could not. */
  async startTask(job: JobRef, task: string): Promise<Started | 'over' | 'uncached'> {
    const reply = await this.#keepToken(startTask(this.#connection, [jobKey(job)], task, Date.now()));
    if (typeof reply === 'string') return reply;
    const [fields, tries] = reply;
    return { state: stateOf(fields), startedAt: Number(fields.at(-1)), tries };
  }

  /** Gives back the try of a run that did not crash. */
  refundTry(job: JobRef, task: string): Promise<void> {
    return refundTry(this.#connection, [jobKey(job)], task);
  }

  /** Progress is the sum of each part's highest report, so a part that runs twice counts once. */
  reportProgress(job: JobRef, part: string, points: number): Promise<void> {
    return reportProgress(this.#connection, [jobKey(job)], part, points);
  }

  async *unfinished(): AsyncGenerator<JobRef[]> {
    let cursor = '0';
    do {
      const [next, paths] = await this.#connection.ask((redis) => redis.sscan(UNFINISHED, cursor, 'COUNT', 500));
      yield paths.map(refOf);
      cursor = next;
    } while (cursor !== '0');
  }

  /** The ids of a tenant's unfinished jobs that have one of these statuses, in no order. */
  async unfinishedOf(tenant: string, statuses: JobState['status'][]): Promise<string[]> {
    const ids = new Set<string>();
    let cursor = '0';
    do {
      const [next, paths] = await scanUnfinished(
        this.#connection,
        [UNFINISHED],
        cursor,
        pathOf({ tenant, id: '*' }),
        statuses.join(),
      );
      for (const path of paths) ids.add(refOf(path).id);
      cursor = next;
    } while (cursor !== '0');
    return [...ids];
  }

  async #keepToken<Reply>(replying: Promise<[FencingToken, Reply]>): Promise<Reply> {
    const [token, reply] = await replying;
    this.#token = token;
    return reply;
  }
}
