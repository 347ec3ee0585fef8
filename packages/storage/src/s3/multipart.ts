import { Readable } from 'node:stream';
import {
  type CompletedPart,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  UploadPartCommand,
} from '@aws-sdk/client-s3';
import type { Bucket } from './bucket.ts';
import { isMissing } from './faults.ts';
import { LONG_BODY, payload } from './objects.ts';
import type { SilenceWatch } from './silence.ts';
import { abortUpload } from './unfinished.ts';

const MAX_COMPLETION_MS = 60 * 60 * 1000;

/** S3 may take minutes to join the parts, and sends white space meanwhile. That is not silence, for up to an hour. */
function heedingKeepAlives(
  command: CompleteMultipartUploadCommand,
  watch: SilenceWatch,
): CompleteMultipartUploadCommand {
  const deadline = performance.now() + MAX_COMPLETION_MS;
  async function* watched(body: Readable): AsyncGenerator<Buffer> {
    for await (const chunk of body) {
      if (performance.now() < deadline) watch.restart();
      yield chunk;
    }
  }
  command.middlewareStack.add(
    (next) => async (request) => {
      const result = await next(request);
      const response = result.response as { body: Readable };
      response.body = Readable.from(watched(response.body), { objectMode: false });
      return result;
    },
    // The last step before the socket, so that it sees the body before the SDK has gathered it.
    { step: 'deserialize', priority: 'low' },
  );
  return command;
}

/** The requests of one multipart upload. */
export class Multipart {
  readonly #bucket: Bucket;
  readonly #key: string;
  readonly #id: string;
  readonly #parts: CompletedPart[] = [];

  private constructor(bucket: Bucket, key: string, id: string) {
    this.#bucket = bucket;
    this.#key = key;
    this.#id = id;
  }

  /** Takes no abort signal: an aborted request could leave an upload on the server whose id we never learn. */
  static async begin(bucket: Bucket, key: string): Promise<Multipart> {
    const object = bucket.locate(key);
    const reply = await bucket.call(({ client, sending }) =>
      client.send(new CreateMultipartUploadCommand(object), sending),
    );
    return new Multipart(bucket, key, reply.UploadId ?? '');
  }

  /** Takes no abort signal: S3 may keep, and bill for, a part that is in flight when its upload is aborted. */
  async send(PartNumber: number, bytes: Uint8Array): Promise<void> {
    const part = { ...this.#bucket.locate(this.#key), UploadId: this.#id, PartNumber };
    const { ETag } = await this.#bucket.call(
      ({ client, sending, watch }) =>
        client.send(new UploadPartCommand({ ...part, ...payload(bytes, watch) }), sending),
      LONG_BODY,
    );
    this.#parts[PartNumber - 1] = { PartNumber, ETag };
  }

  /** Gives false if a retry finds no such upload. The first try may have succeeded, with its response lost. */
  complete(): Promise<boolean> {
    const input = { ...this.#bucket.locate(this.#key), UploadId: this.#id, MultipartUpload: { Parts: this.#parts } };
    return this.#bucket.call(
      async ({ client, sending, watch, isRetry }) => {
        try {
          await client.send(heedingKeepAlives(new CompleteMultipartUploadCommand(input), watch), sending);
          return true;
        } catch (error) {
          if (isRetry && isMissing(error)) return false;
          throw error;
        }
      },
      { timeoutFactor: 3 + this.#parts.length / 100, isCostly: true },
    );
  }

  /** Never throws: what it cannot remove, the sweep finds later. */
  abort(): Promise<void> {
    return abortUpload(this.#bucket, this.#key, this.#id).catch(() => {});
  }
}
