import type { Readable } from 'node:stream';
import { GetObjectCommand } from '@aws-sdk/client-s3';
import { ObjectNotFoundError } from '../errors.ts';
import type { ReadOptions } from '../store.ts';
import type { Bucket } from './bucket.ts';
import { isMissing, statusOf } from './faults.ts';
import { gather } from './gather.ts';
import { Retry } from './retry.ts';
import { SilenceWatch } from './silence.ts';

/** Streams a range that is not empty. When the connection drops it goes on from the same byte of the same version. */
export async function* readObject(bucket: Bucket, key: string, options: ReadOptions): AsyncGenerator<Uint8Array> {
  const object = bucket.locate(key);
  const last = options.end === undefined || options.end === Infinity ? '' : options.end - 1;
  let position = options.start ?? 0;
  let version: string | undefined;
  const retry = new Retry(bucket.timeoutMs);
  for (;;) {
    const watch = new SilenceWatch(bucket.timeoutMs, options.signal);
    let body: Readable | undefined;
    let end = Infinity;
    try {
      const Range = position === 0 && last === '' ? undefined : `bytes=${position}-${last}`;
      const command = new GetObjectCommand({ ...object, Range, IfMatch: version });
      const reply = await watch.guard(bucket.client.send(command, { abortSignal: watch.signal }));
      body = reply.Body as Readable;
      version = reply.ETag;
      end = position + (reply.ContentLength ?? Number.NaN);
      for await (const chunk of gather(body, end - position, watch)) {
        position += chunk.length;
        retry.reset();
        yield chunk;
      }
      if (position < end) throw new Error('the connection closed in mid-body');
      return;
    } catch (error) {
      watch.signal.throwIfAborted();
      if (isMissing(error)) throw new ObjectNotFoundError(key);
      if (position === end || statusOf(error) === 416) return;
      await retry.after(error, options.signal);
    } finally {
      watch.end();
      // An unread body would hold its socket for ever.
      body?.destroy();
    }
  }
}
