import { Readable } from 'node:stream';
import { PutObjectCommand } from '@aws-sdk/client-s3';
import type { Attempt, Bucket } from './bucket.ts';
import type { SilenceWatch } from './silence.ts';

const SLICE_BYTES = 256 * 1024;

/** Megabytes may still lie in socket buffers after the last slice is taken, so a long body is given longer. */
export const patienceFor = (bytes: Uint8Array): number => (bytes.length > SLICE_BYTES ? 3 : 1);

/** A long body goes as a stream: the SDK then does not hash it, and each slice taken is a sign of life. */
export function payload(
  bytes: Uint8Array,
  watch: SilenceWatch,
): { Body: Uint8Array | Readable; ContentLength: number } {
  function* slices(): Generator<Uint8Array> {
    for (let start = 0; start < bytes.length; start += SLICE_BYTES) {
      watch.restart();
      yield bytes.subarray(start, start + SLICE_BYTES);
    }
  }
  const Body = bytes.length > SLICE_BYTES ? Readable.from(slices(), { highWaterMark: 1 }) : bytes;
  return { Body, ContentLength: bytes.length };
}

export async function putObject(bucket: Bucket, key: string, bytes: Uint8Array): Promise<void> {
  const object = bucket.locate(key);
  const request = ({ client, sending, watch }: Attempt): Promise<unknown> =>
    client.send(new PutObjectCommand({ ...object, ...payload(bytes, watch) }), sending);
  await bucket.call(request, { patience: patienceFor(bytes) });
}
