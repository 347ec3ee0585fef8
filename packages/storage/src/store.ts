/**
 * The durable store of uploads, results and job records.
 *
 * A key is `/`-separated segments of letters, digits and `._=@+-`, 512 characters at most. No segment begins with a
 * dot, and no key is also the folder of another. A write is atomic, and durable once it resolves. Any call may throw
 * `StoreUnavailableError` or `StoreRefusedError`.
 */
export interface ObjectStore {
  /** Writes a small object, replacing any that is there. */
  put(key: string, body: Uint8Array | string): Promise<void>;
  /** Writes a small object unless the key exists. Of racing writers with different bodies, exactly one gets `true`. */
  create(key: string, body: Uint8Array | string): Promise<boolean>;
  /**
   * Writes a body of any length in bounded memory, and returns its size. Chunks are kept, not copied: the caller must
   * not reuse them. When the body throws or the signal aborts, that same error is thrown and nothing is left behind.
   */
  putStream(key: string, body: AsyncIterable<Uint8Array>, options?: WriteOptions): Promise<number>;
  /** The whole of a small object, or `undefined` if there is none. */
  get(key: string): Promise<Buffer | undefined>;
  stat(key: string): Promise<ObjectInfo | undefined>;
  /**
   * Streams an object or a range of it. Each chunk is borrowed: it is valid only until the next is asked for.
   * Throws `ObjectNotFoundError` if there is no such object.
   */
  read(key: string, options?: ReadOptions): AsyncIterable<Uint8Array>;
  /**
   * The objects whose keys begin with `prefix`, in ascending order of key. Where one folder's name is a prefix of
   * another's, as with `a/` and `a-1/`, stores differ on which comes first.
   */
  list(prefix: string, options?: ListOptions): AsyncIterable<ObjectInfo>;
  /** Deleting what is not there succeeds. */
  delete(key: string): Promise<void>;
  /** Deletes every object in a folder. `prefix` ends with `/`. */
  deletePrefix(prefix: string): Promise<void>;
  /** Streamed writes under `prefix` that have not ended: the live ones, and those whose process died. */
  listUnfinished(prefix: string): AsyncIterable<UnfinishedWrite>;
  abortUnfinished(write: UnfinishedWrite): Promise<void>;
  /**
   * Resolves if the store can be read and written, and throws the reason if not. If it finds that the server does not
   * honour `create`, it throws `StoreUnsuitableError`, and so does every write.
   */
  ping(): Promise<void>;
  /** An absolute URL from which anyone can download the object until it expires. Costs no request to the store. */
  presign(key: string, options: PresignOptions): Promise<string>;
  /**
   * Only on a store whose presigned URLs point back at the service, under `SIGNED_PATH`. Takes a request's path and
   * query, and gives what to send, or `undefined` for a URL that was changed or has expired.
   */
  verifyPresigned?(pathAndQuery: string): Promise<SignedDownload | undefined>;
  close(): void;
}

/** The path under which the status service serves the directory store's presigned URLs. */
export const SIGNED_PATH = '/api/files/';

/** Where checks of the store write their objects, which they delete at once. */
export const PROBE_PREFIX = 'probe/';

export interface ObjectInfo {
  key: string;
  size: number;
  /** Epoch milliseconds, by the store's clock. S3 may round it down to a second. */
  modifiedAt: number;
}

export interface UnfinishedWrite {
  key: string;
  id: string;
  /**
   * When it was last written to, in epoch milliseconds, which tells a slow upload from an abandoned one. SeaweedFS
   * gives no time until a part has arrived.
   */
  activeAt: number | undefined;
}

export interface StreamOptions {
  signal?: AbortSignal;
}

export interface WriteOptions extends StreamOptions {
  /** About how long the body is, if that is known. S3 sizes its parts by it. */
  expectedBytes?: number;
}

export interface ReadOptions extends StreamOptions {
  start?: number;
  /** Exclusive. An end past the object's is the object's. */
  end?: number;
}

export interface ListOptions {
  /** Lists only keys that sort after this one. */
  after?: string;
}

export interface PresignOptions {
  /** The name that a browser saves the file under. Any text is safe. */
  fileName: string;
  /** The service's public base URL. Only the directory store uses it. */
  baseUrl: string;
  /** Default: `text/csv; charset=utf-8`. */
  contentType?: string;
  /** Default: one hour. */
  expiresInSeconds?: number;
}

export interface SignedDownload {
  key: string;
  /** `content-type` and `content-disposition`. */
  headers: Record<string, string>;
}
