/** The calls on a whole object that take one request. */
import { Readable } from 'node:stream';
import { DeleteObjectCommand, HeadObjectCommand, PutObjectCommand } from '@aws-sdk/client-s3';
import { isObjectNotFound } from '../errors.ts';
import type { ObjectInfo } from '../store.ts';
import type { Attempt, Bucket, CallOptions } from './bucket.ts';
import { missing, statusOf } from './faults.ts';
import { readObject } from './read-object.ts';
import type { SilenceWatch } from './silence.ts';

const SLICE_BYTES = 256 * 1024;

/** Megabytes may still lie in socket buffers after the last slice is taken, so a long body gets a longer timeout. */
export const LONG_BODY: CallOptions = { timeoutFactor: 3, isCostly: true };

function* slices(bytes: Uint8Array, watch: SilenceWatch): Generator<Uint8Array> {
  for (let start = 0; start < bytes.length; start += SLICE_BYTES) {
    watch.restart();
    yield bytes.subarray(start, start + SLICE_BYTES);
  }
}

/** A long body goes as a stream: the SDK then does not hash it, and each slice taken restarts the timeout. */
export function payload(
  bytes: Uint8Array,
  watch: SilenceWatch,
): { Body: Uint8Array | Readable; ContentLength: number } {
  const Body = bytes.length > SLICE_BYTES ? Readable.from(slices(bytes, watch), { highWaterMark: 1 }) : bytes;
  return { Body, ContentLength: bytes.length };
}

export async function putObject(bucket: Bucket, key: string, bytes: Uint8Array): Promise<void> {
  const object = bucket.locate(key);
  const request = ({ client, sending, watch }: Attempt): Promise<unknown> =>
    client.send(new PutObjectCommand({ ...object, ...payload(bytes, watch) }), sending);
  await bucket.call(request, bytes.length > SLICE_BYTES ? LONG_BODY : {});
}

/** As `ObjectStore.create`. */
export async function createObject(bucket: Bucket, key: string, bytes: Uint8Array): Promise<boolean> {
  const input = { ...bucket.locate(key), Body: bytes, IfNoneMatch: '*' };
  const outcome = await bucket.call(async ({ client, sending, isRetry }) => {
    try {
      await client.send(new PutObjectCommand(input), sending);
      return 'created';
    } catch (error) {
      if (statusOf(error) !== 412) throw error;
      return isRetry ? 'unsure' : 'taken';
    }
  });
  // What a retry finds there may be the first try's own write, whose answer was lost.
  if (outcome === 'unsure') return (await getObject(bucket, key))?.equals(bytes) ?? false;
  return outcome === 'created';
}

export async function getObject(bucket: Bucket, key: string): Promise<Buffer | undefined> {
  const chunks: Uint8Array[] = [];
  try {
    for await (const chunk of readObject(bucket, key, {})) chunks.push(Buffer.from(chunk));
  } catch (error) {
    if (isObjectNotFound(error)) return undefined;
    throw error;
  }
  return Buffer.concat(chunks);
}

export async function statObject(bucket: Bucket, key: string): Promise<ObjectInfo | undefined> {
  const object = bucket.locate(key);
  const head = await bucket.call(({ client, sending }) =>
    client.send(new HeadObjectCommand(object), sending).catch(missing),
  );
  return head && { key, size: head.ContentLength ?? 0, modifiedAt: Number(head.LastModified) };
}

export async function deleteObject(bucket: Bucket, key: string): Promise<void> {
  const object = bucket.locate(key);
  await bucket.call(({ client, sending }) => client.send(new DeleteObjectCommand(object), sending).catch(missing));
}
