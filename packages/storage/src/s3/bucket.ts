import type { S3Client } from '@aws-sdk/client-s3';
import type { S3Config } from '../config.ts';
import { checkKey } from '../keys.ts';
import { createClient } from './client.ts';
import { Retry } from './retry.ts';
import { SilenceWatch } from './silence.ts';

export interface Attempt {
  client: S3Client;
  /** The second argument of `client.send`. */
  sending: { abortSignal: AbortSignal };
  watch: SilenceWatch;
  isRetry: boolean;
}

export interface CallOptions {
  /** How many times the usual silence to allow, for a request that keeps the server busy. */
  timeoutFactor?: number;
  /** Whether its failure would lose a large upload, which is worth more tries. */
  isCostly?: boolean;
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

  /** Sends a request with a timeout on silence, and again as often as `Retry` allows. */
  async call<T>(request: (attempt: Attempt) => Promise<T>, options: CallOptions = {}): Promise<T> {
    const retry = new Retry(this.timeoutMs, options.isCostly);
    for (;;) {
      const watch = new SilenceWatch(this.timeoutMs * (options.timeoutFactor ?? 1));
      const sending = { abortSignal: watch.signal };
      try {
        return await watch.guard(request({ client: this.client, sending, watch, isRetry: retry.hasFailed }));
      } catch (error) {
        watch.end();
        await retry.after(watch.signal.reason ?? error);
      } finally {
        watch.end();
      }
    }
  }
}
