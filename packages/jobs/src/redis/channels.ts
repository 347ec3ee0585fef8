import type { JobRef } from '../records.ts';
import type { Connection } from './connection.ts';
import { type Change, liveKey } from './live.ts';

const PING_MS = 5000;

/** `missed` follows a reconnect: pub/sub keeps nothing for a listener that was away. */
export type Listener = (change: Change | 'missed') => void;

/** Any number of listeners to any number of jobs, on one connection. */
export class Channels {
  readonly #connection: Connection;
  readonly #listeners = new Map<string, Set<Listener>>();
  readonly #pings: NodeJS.Timeout;

  constructor(connection: Connection) {
    this.#connection = connection;
    const { redis } = connection;
    redis.on('message', (channel, message) => this.#tell(channel, JSON.parse(message)));
    redis.on('ready', () => {
      for (const channel of this.#listeners.keys()) {
        redis.subscribe(channel).then(
          () => this.#tell(channel, 'missed'),
          () => {},
        );
      }
    });
    // A connection that only listens would never notice that its peer is gone.
    this.#pings = setInterval(() => redis.ping().catch(() => {}), PING_MS).unref();
  }

  /** Resolves to a function that ends the listening. It never throws: a reconnect makes up for a failed subscribe. */
  async listen(job: JobRef, listener: Listener): Promise<() => void> {
    const { redis } = this.#connection;
    const channel = liveKey(job);
    const listeners = this.#listeners.get(channel) ?? new Set();
    this.#listeners.set(channel, listeners.add(listener));
    await redis.subscribe(channel).catch(() => {});
    return () => {
      listeners.delete(listener);
      if (listeners.size > 0) return;
      this.#listeners.delete(channel);
      redis.unsubscribe(channel).catch(() => {});
    };
  }

  close(): void {
    clearInterval(this.#pings);
    this.#connection.redis.disconnect();
  }

  #tell(channel: string, change: Change | 'missed'): void {
    for (const listener of this.#listeners.get(channel) ?? []) listener(change);
  }
}
