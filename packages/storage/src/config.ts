/** Plain JSON, so that a worker thread can open the same store. */
export type StoreConfig = DirectoryConfig | S3Config;

export interface DirectoryConfig {
  kind: 'directory';
  /** The data folder. The store keeps `objects/`, `tmp/` and `signing.key` in it. */
  path: string;
}

export interface S3Config {
  kind: 's3';
  bucket: string;
  /** A folder of the bucket that holds every key. */
  prefix?: string;
  /** For a server other than AWS. Turns on path-style addresses. */
  endpoint?: string;
  /** The address that presigned URLs are signed for, where clients cannot reach `endpoint`. */
  publicEndpoint?: string;
  /** Default: `AWS_REGION`, else `us-east-1`. */
  region?: string;
  /** Default: the SDK's credential chain. */
  credentials?: { accessKeyId: string; secretAccessKey: string };
  /** How long the server may stay silent before it counts as unavailable. Default: 5 seconds. */
  timeoutMs?: number;
}
