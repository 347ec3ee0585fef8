import { setTimeout as sleep } from 'node:timers/promises';
import type { S3Client } from '@aws-sdk/client-s3';
import type { S3Config } from '../config.ts';
import { checkKey } from '../keys.ts';
import { createClient } from './client.ts';
import { isPassing, unavailable } from './faults.ts';
import { SilenceWatch } from './silence.ts';

const TRIES = 3;

export interface Attempt {
  client: S3Client;
  /** The second argument of `client.send`. */
  sending: { abortSignal: AbortSignal };
  watch: SilenceWatch;
  isRetry: boolean;
}

export interface CallOptions {
  /** How many times the usual silence to allow, for a request that keeps the server busy. */
  patience?: number;
}

/** A folder of a bucket, and the rules that every request to it follows. */
export class Bucket {
  readonly client: S3Client;
  readonly name: string;
  /** Empty, or ending with a slash. */
  readonly prefix: string;
  readonly timeoutMs: number;

  constructor(config: S3Config) {
    const folder = config.prefix?.replace(/^\/+|\/+$/g, '');
    this.client = createClient(config);
    this.name = config.bucket;
    this.prefix = folder ? `${folder}/` : '';
    this.timeoutMs = config.timeoutMs ?? 5000;
  }

  locate(key: string): { Bucket: string; Key: string } {
    return { Bucket: this.name, Key: this.prefix + checkKey(key) };
  }

  /** Retries a passing fault, but not silence, which has used up the caller's time already. */
  async call<T>(request: (attempt: Attempt) => Promise<T>, { patience = 1 }: CallOptions = {}): Promise<T> {
    for (let tries = 1; ; tries++) {
      const watch = new SilenceWatch(this.timeoutMs * patience);
      const sending = { abortSignal: watch.signal };
      try {
        return await watch.guard(request({ client: this.client, sending, watch, isRetry: tries > 1 }));
      } catch (error) {
        watch.signal.throwIfAborted();
        await pauseBeforeRetry(error, tries);
      } finally {
        watch.end();
      }
    }
  }
}

/** Throws instead if the fault will not pass, or has had its tries. */
export async function pauseBeforeRetry(error: unknown, tries: number): Promise<void> {
  if (tries >= TRIES || !isPassing(error)) throw unavailable(error);
  await sleep(25 * 3 ** tries * Math.random());
}
