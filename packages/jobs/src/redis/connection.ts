import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { isIP } from 'node:net';
import { ApiError } from '@tallyline/contracts';
import { Redis, type RedisOptions } from 'ioredis';
import { FORMAT, LaterReleaseError } from '../records.ts';

export const PREFIX = 'tallyline';

/** Queues and chores are kept apart by stored format, so that no processor is given work of a later one. */
export const prefixOf = (format = FORMAT): string => (format === 1 ? PREFIX : `${PREFIX}:v${format}`);

/** Written and deleted at once by the readiness check. */
export const PROBE_KEY = `${PREFIX}:probe`;

/** Whether Redis itself answered with the error, as opposed to the connection failing. */
export const isReplyError = (error: unknown): boolean => error instanceof Error && error.name === 'ReplyError';

const commandOf = (error: unknown): string | undefined => (error as { command?: { name: string } }).command?.name;

/** Corrects three behaviours of an ioredis client, and of the copies that BullMQ makes of it. */
function harden(redis: Redis): Redis {
  // When SELECT fails, ioredis reports it and carries on in database 0, which may be another deployment's.
  redis.on('error', (error) => commandOf(error) === 'select' && redis.disconnect(true));

  // ioredis and BullMQ both send INFO when they connect, and BullMQ never recovers if it is denied. It needs only the
  // version, and treats all that have ACLs alike, from 6.0 on, except to print a notice below 6.2.
  const info = redis.info.bind(redis);
  redis.info = (...args: unknown[]): Promise<string> => {
    const reply = info(...args.filter((arg) => typeof arg === 'string')).catch((error) => {
      if (/^NOPERM|unknown command/i.test(error.message)) return 'redis_version:6.2.0\r\n';
      throw error;
    });
    const callback = args.find((arg) => typeof arg === 'function');
    if (callback) reply.then((text) => callback(null, text)).catch((error) => callback(error));
    return reply;
  };

  // ioredis makes a system call for each command, and Redis one for each reply. Corked, the commands of one turn of the
  // event loop go in one packet. Unlike `enableAutoPipelining`, this never holds a command back for an earlier reply.
  const sendCommand = redis.sendCommand.bind(redis);
  redis.sendCommand = (...args): unknown => {
    const socket: Redis['stream'] | undefined = redis.stream;
    if (socket?.writableCorked === 0) {
      socket.cork();
      setImmediate(() => socket.uncork());
    }
    return sendCommand(...args);
  };

  const duplicate = redis.duplicate.bind(redis);
  redis.duplicate = ((options?: RedisOptions) => harden(duplicate(options))) as Redis['duplicate'];
  return redis;
}

export function connect(url: string, options: RedisOptions): Redis {
  const host = url.startsWith('rediss://') ? new URL(url).hostname : undefined;
  const redis = new Redis(url, {
    // ioredis sends no server name (SNI) in the TLS handshake, and a hosted Redis behind a shared proxy needs one.
    ...(host && !host.startsWith('[') && !isIP(host) && { tls: { servername: host } }),
    retryStrategy: (attempt) => Math.min(attempt * 50, 500),
    // After a failover the old primary still answers, as a read-only replica. Reconnecting finds the new one.
    reconnectOnError: (error) => error.message.startsWith('READONLY'),
    ...options,
  });
  return harden(redis);
}

/** What an operator can do about an error, by its text. The first match applies. */
const FIXES: [RegExp, string][] = [
  [/CROSSSLOT|CLUSTERDOWN|MOVED|cluster mode/, 'Redis Cluster is not supported. Use a single primary'],
  [/^select: /, 'Give REDIS_URL a database number that this server and user allow, or none'],
  [/OOM/, 'Redis is out of memory. Raise maxmemory, or lower MAX_PENDING_JOBS'],
  [/READONLY/, 'This is a replica. Point REDIS_URL at the primary'],
  [/MISCONF/, 'Redis cannot write to its disk. Free some space there'],
  [/WRONGPASS|NOAUTH/, 'Correct the user and password in REDIS_URL'],
  [
    /NOPERM|ACL|can't (run|access|publish)/,
    `Give the user the ACL "~${PREFIX}:* &${PREFIX}:* +@all -@dangerous +info"`,
  ],
  [/certificate/i, 'For a private authority, set NODE_EXTRA_CA_CERTS'],
  [/./, 'Check REDIS_URL, and that Redis is running'],
];

/** A connection whose commands fail at once while Redis is down, and after `timeoutMs` while it hangs. */
export class Connection {
  readonly redis: Redis;
  readonly #timeoutMs: number;
  /** Why the latest attempt to connect failed. A command that is refused meanwhile does not say. */
  #connectError: Error | undefined;

  constructor(url: string, timeoutMs = 3000) {
    this.#timeoutMs = timeoutMs;
    this.redis = connect(url, {
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      autoResendUnfulfilledCommands: false,
      autoResubscribe: false,
      connectTimeout: timeoutMs,
      commandTimeout: timeoutMs,
      socketTimeout: timeoutMs,
    });
    let isFirstOfAttempt = true;
    this.redis.on('connecting', () => {
      isFirstOfAttempt = true;
    });
    this.redis.on('error', (error) => {
      if (isFirstOfAttempt) this.#connectError = error;
      isFirstOfAttempt = false;
    });
    this.redis.on('ready', () => {
      this.#connectError = undefined;
    });
  }

  /** Waits for the first attempt to connect, whether or not it succeeds. */
  async settled(): Promise<void> {
    await once(this.redis, 'ready', { signal: AbortSignal.timeout(this.#timeoutMs) }).catch(() => {});
  }

  /** Resolves if Redis would take a job. Its error is for the operator alone, since it may name hosts. */
  async ping(): Promise<void> {
    await probe(this, [PROBE_KEY, `${PROBE_KEY}:2`]).catch(({ cause }) => {
      throw new ApiError('UNAVAILABLE', this.explain(cause), { cause });
    });
  }

  /** The cause of a command's error, and its fix. */
  explain(error: unknown): string {
    const cause = (isReplyError(error) ? error : (this.#connectError ?? error)) as NodeJS.ErrnoException;
    const text = (cause.message || `${cause.code}`).replace(/\.? script: .*|\.$/, '');
    const finding = commandOf(cause) === 'select' ? `select: ${text}` : text;
    return `${finding}. ${FIXES.find(([pattern]) => pattern.test(finding))?.[1]}.`;
  }

  /** Runs commands, and turns any failure of theirs into `ApiError('UNAVAILABLE')`. Every use of Redis goes through it. */
  async ask<Reply>(command: (redis: Redis) => Promise<Reply>): Promise<Reply> {
    try {
      return await command(this.redis);
    } catch (cause) {
      const message = `Redis ${isReplyError(cause) ? 'refused a command' : 'does not answer'}. Try again shortly.`;
      throw new ApiError('UNAVAILABLE', message, { retryAfterSeconds: 1, cause });
    }
  }
}

export const isRedisUnavailable = (error: unknown): boolean =>
  error instanceof ApiError && error.code === 'UNAVAILABLE' && !(error instanceof LaterReleaseError);

type Argument = string | number;
type Script<Reply> = (connection: Connection, keys: string[], ...values: Argument[]) => Promise<Reply>;

/** A Lua script. ioredis sends its text once on each connection, and its hash after that. */
export function script<Reply>(lua: string): Script<Reply> {
  const name = `script_${createHash('sha1').update(lua).digest('hex')}`;
  return (connection, keys, ...values) =>
    connection.ask((redis) => {
      if (!(name in redis)) redis.defineCommand(name, { lua });
      return Reflect.get(redis, name).call(redis, keys.length, keys, values);
    });
}

/**
 * PING succeeds on a server that is full, read-only or in cluster mode. This does what a job needs instead: a script
 * that writes and publishes, with keys in two hash slots.
 */
const probe = script<void>(`
  redis.call('SET', KEYS[1], 1)
  redis.call('DEL', KEYS[1], KEYS[2])
  redis.call('PUBLISH', KEYS[1], '')`);
