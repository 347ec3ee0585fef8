import type { JobRef } from '../records.ts';
import type { Connection } from './connection.ts';
import { type Change, jobKey } from './state-cache.ts';

const PING_MS = 5000;

/** `reread` means that changes may have been missed, as after a reconnect: pub/sub keeps none for later. */
export type JobEvent = Change | 'reread';
type Listener = (event: JobEvent) => void;

/** Any number of listeners to any number of jobs, on one connection. */
export class Subscriptions {
  readonly #connection: Connection;
  readonly #listeners = new Map<string, Set<Listener>>();
  readonly #pings: NodeJS.Timeout;

  constructor(connection: Connection) {
    this.#connection = connection;
    const { redis } = connection;
    redis.on('message', (channel, message) => this.#emit(channel, JSON.parse(message)));
    redis.on('ready', () => {
      for (const channel of this.#listeners.keys()) {
        redis.subscribe(channel).then(
          () => this.#emit(channel, 'reread'),
          () => {},
        );
      }
    });
    // A connection that only listens would never notice that its peer is gone.
    this.#pings = setInterval(() => redis.ping().catch(() => {}), PING_MS).unref();
  }

  /** Resolves to a function that unsubscribes. It never throws: if Redis is down, the next connect subscribes. */
  async subscribe(job: JobRef, listener: Listener): Promise<() => void> {
    const { redis } = this.#connection;
    const channel = jobKey(job);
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

  #emit(channel: string, event: JobEvent): void {
    for (const listener of this.#listeners.get(channel) ?? []) listener(event);
  }
}
