import { GetObjectCommand, ListObjectsV2Command, type S3Client } from '@aws-sdk/client-s3';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import type { S3Config } from '../config.ts';
import { downloadTerms } from '../download.ts';
import { ObjectNotFoundError } from '../errors.ts';
import { checkFolder, checkKey, checkPrefix, isKey } from '../keys.ts';
import type {
  ListOptions,
  ObjectInfo,
  ObjectStore,
  PresignOptions,
  ReadOptions,
  UnfinishedWrite,
  WriteOptions,
} from '../store.ts';
import { Bucket } from './bucket.ts';
import { createClient } from './client.ts';
import { createObject, deleteObject, getObject, putObject, statObject } from './objects.ts';
import { PartMemory } from './parts.ts';
import { Probe } from './probe.ts';
import { readObject } from './read-object.ts';
import { abortUpload, listUploads } from './unfinished.ts';
import { Upload } from './upload.ts';

const DELETES_AT_ONCE = 16;

const bytesOf = (body: Uint8Array | string): Uint8Array => (typeof body === 'string' ? Buffer.from(body) : body);

export class S3Store implements ObjectStore {
  readonly #bucket: Bucket;
  /** A signature covers the host, so a link must be signed for the address that its user will call. */
  readonly #signer: S3Client;
  readonly #probe: Probe;
  readonly #memory = new PartMemory();

  constructor(config: S3Config) {
    this.#bucket = new Bucket(config);
    this.#probe = new Probe(this.#bucket);
    this.#signer = config.publicEndpoint ? createClient(config, config.publicEndpoint) : this.#bucket.client;
  }

  async put(key: string, body: Uint8Array | string): Promise<void> {
    return this.#probe.guard(() => putObject(this.#bucket, key, bytesOf(body)));
  }

  async create(key: string, body: Uint8Array | string): Promise<boolean> {
    return this.#probe.guard(() => createObject(this.#bucket, key, bytesOf(body)));
  }

  async putStream(key: string, body: AsyncIterable<Uint8Array>, options: WriteOptions = {}): Promise<number> {
    const upload = new Upload(this.#bucket, checkKey(key), this.#memory, options.expectedBytes);
    return this.#probe.guard(() => upload.run(body, options.signal));
  }

  get(key: string): Promise<Buffer | undefined> {
    return getObject(this.#bucket, key);
  }

  stat(key: string): Promise<ObjectInfo | undefined> {
    return statObject(this.#bucket, key);
  }

  async *read(key: string, options: ReadOptions = {}): AsyncIterable<Uint8Array> {
    // HTTP cannot ask for an empty range: S3 would send the whole object.
    if ((options.start ?? 0) < (options.end ?? Infinity)) yield* readObject(this.#bucket, key, options);
    else if (!(await this.stat(key))) throw new ObjectNotFoundError(key);
  }

  async *list(prefix: string, { after }: ListOptions = {}): AsyncIterable<ObjectInfo> {
    const { name, prefix: root } = this.#bucket;
    const query = { Bucket: name, Prefix: root + checkPrefix(prefix), StartAfter: after ? root + after : undefined };
    let ContinuationToken: string | undefined;
    do {
      const input = { ...query, ContinuationToken };
      const page = await this.#bucket.call(
        ({ client, sending }) => client.send(new ListObjectsV2Command(input), sending),
        { timeoutFactor: 2 },
      );
      for (const { Key = '', Size = 0, LastModified } of page.Contents ?? []) {
        const key = Key.slice(root.length);
        if (isKey(key)) yield { key, size: Size, modifiedAt: Number(LastModified) };
      }
      ContinuationToken = page.IsTruncated ? page.NextContinuationToken : undefined;
    } while (ContinuationToken);
  }

  delete(key: string): Promise<void> {
    return deleteObject(this.#bucket, key);
  }

  /** Deletes each object separately: DeleteObjects needs a checksum header, and servers disagree on which. */
  async deletePrefix(prefix: string): Promise<void> {
    const keys: string[] = [];
    const flush = (): Promise<unknown> => Promise.all(keys.splice(0).map((key) => this.delete(key)));
    for await (const { key } of this.list(checkFolder(prefix))) {
      if (keys.push(key) === DELETES_AT_ONCE) await flush();
    }
    await flush();
  }

  listUnfinished(prefix: string): AsyncIterable<UnfinishedWrite> {
    return listUploads(this.#bucket, prefix);
  }

  abortUnfinished({ key, id }: UnfinishedWrite): Promise<void> {
    return abortUpload(this.#bucket, key, id);
  }

  ping(): Promise<void> {
    return this.#probe.ping();
  }

  async presign(key: string, options: PresignOptions): Promise<string> {
    const { contentType, contentDisposition, expiresInSeconds } = downloadTerms(options);
    const command = new GetObjectCommand({
      ...this.#bucket.locate(key),
      ResponseContentType: contentType,
      ResponseContentDisposition: contentDisposition,
    });
    // Signing is local, but a role's credentials may have to be fetched first.
    return this.#bucket.call(() => getSignedUrl(this.#signer, command, { expiresIn: expiresInSeconds }));
  }

  close(): void {
    this.#bucket.client.destroy();
    this.#signer.destroy();
  }
}
