import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { isIP } from 'node:net';
import { ApiError } from '@tallyline/contracts';
import { Redis, type RedisOptions } from 'ioredis';
import { FORMAT, LaterReleaseError } from '../records.ts';

export const PREFIX = 'tallyline';

/** Queues and chores are kept apart by stored format, so that no processor is given work of a later one. */
export const prefixOf = (format = FORMAT): string => (format === 1 ? PREFIX : `${PREFIX}:v${format}`);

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
  redis.on('error', () => {});
  return redis;
}

/** A connection whose commands fail at once while Redis is down, and after `timeoutMs` while it hangs. */
export class Connection {
  readonly redis: Redis;
  readonly #timeoutMs: number;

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
  }

  /** Waits for the first attempt to connect, whether or not it succeeds. */
  async settled(): Promise<void> {
    await once(this.redis, 'ready', { signal: AbortSignal.timeout(this.#timeoutMs) }).catch(() => {});
  }

  async ping(): Promise<void> {
    await this.ask((redis) => redis.ping());
  }

  /** Runs commands, and turns any failure of theirs into `ApiError('UNAVAILABLE')`. Every use of Redis goes through it. */
  async ask<Reply>(command: (redis: Redis) => Promise<Reply>): Promise<Reply> {
    try {
      return await command(this.redis);
    } catch (cause) {
      throw new ApiError('UNAVAILABLE', 'Redis does not answer. Try again shortly.', { retryAfterSeconds: 1, cause });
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
