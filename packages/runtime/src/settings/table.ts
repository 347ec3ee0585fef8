import { apiKeys, webhookSecrets } from './secrets.ts';
import { bytes, list, oneOf, origins, positive, proxies, type Reader, text, url, whole } from './values.ts';

export interface Setting<Value = unknown> {
  read: Reader<Value>;
  /** As it would be written in the variable. */
  default?: string;
  /** Its value is never shown, even when it is wrong. */
  secret?: true;
  description: string;
}

const web = url('http', 'https');

/** Every environment variable that Tallyline itself reads. An empty one counts as unset. */
export const SETTINGS = {
  PORT: { read: whole(0, 65_535), default: '4000', description: 'The port to listen on; 0 picks a free one' },
  HOST: { read: text, default: '127.0.0.1', description: 'The address to listen on' },
  PUBLIC_URL: { read: web, description: "The base of absolute links. Unset: the request's own origin" },
  TRUST_PROXY: {
    read: proxies,
    default: '0',
    description: 'Whose X-Forwarded headers to believe: a number of proxies, or their addresses and ranges',
  },
  DATA_DIR: {
    read: text,
    default: '.tallyline',
    description: 'The directory store, and the data of the Redis that serve starts',
  },
  REDIS_URL: {
    read: url('redis', 'rediss'),
    secret: true,
    description: 'redis://, or rediss:// for TLS. Unset: serve starts its own, and a single service refuses to start',
  },
  S3_BUCKET: { read: text, description: 'The bucket. Unset: the directory store' },
  S3_PREFIX: { read: text, description: 'A folder of the bucket that holds every key' },
  S3_ENDPOINT: { read: web, description: 'For a server other than AWS. Turns on path-style addresses' },
  S3_PUBLIC_ENDPOINT: { read: web, description: 'The address that download URLs are signed for, if not S3_ENDPOINT' },
  API_KEYS: {
    read: apiKeys,
    secret: true,
    description: 'tenant:key pairs with commas between. Unset: one open tenant',
  },
  AUTH: {
    read: oneOf('on', 'off'),
    default: 'on',
    description: 'off lets a service without API_KEYS listen beyond loopback. Keys, if set, are always required',
  },
  OPERATOR_KEY: { read: text, secret: true, description: 'The password of /admin/queues. Unset: that page is off' },
  WEBHOOK_SECRETS: {
    read: webhookSecrets,
    secret: true,
    description: 'tenant:whsec_… pairs, or a secret for all. Give two to rotate. Unset: callbackUrl is refused',
  },
  CORS_ORIGINS: { read: origins, description: 'The other origins whose pages may call the API' },
  OUTBOUND_ALLOW_HOSTS: { read: list, description: 'Hosts that imports and webhooks may reach though not public' },
  PROCESSOR_THREADS: {
    read: whole(1, 1024),
    description: 'The most threads of one processor. Unset: the CPUs that its container may use',
  },
  SHARD_BYTES: { read: bytes, default: '128MiB', description: 'A larger file is split over the processors' },
  MAX_UPLOAD_BYTES: { read: bytes, default: '100GiB', description: 'The largest file, packed or unpacked' },
  MAX_GROUPS: { read: whole(1), default: '5000000', description: 'The most departments in one result' },
  MAX_PENDING_JOBS: { read: whole(1), default: '100000', description: 'With this many jobs waiting, new ones get 503' },
  TENANT_MAX_PENDING_JOBS: { read: whole(1), description: 'The most unfinished jobs of one tenant. Unset: no quota' },
  TENANT_MAX_STORED_BYTES: { read: bytes, description: 'The most that one tenant may store. Unset: no quota' },
  RATE_LIMIT_PER_MINUTE: {
    read: whole(0),
    default: '60000',
    description: 'The jobs that one tenant may create in a minute, over all replicas; 0 for no limit',
  },
  UPLOAD_SLOTS: {
    read: whole(1),
    default: '32',
    description: 'The large uploads that one ingest replica takes at once. A small one takes a fraction of a slot',
  },
  UPLOAD_IDLE_TIMEOUT_MS: {
    read: whole(1),
    default: '60000',
    description: 'An upload that sends nothing for this long is ended',
  },
  IMPORT_TRICKLE_MS: {
    read: whole(8),
    default: '60000',
    description: 'A URL import that receives less than 64 KiB in this time fails',
  },
  RETENTION_DAYS: { read: positive, description: 'Jobs older than this are deleted. Unset: kept until deleted' },
  SWEEP_INTERVAL_MS: { read: whole(1), default: '3600000', description: 'How often the store is swept' },
  SWEEP_GRACE_MS: {
    read: whole(1),
    default: '21600000',
    description: 'How long the sweep spares an upload that has no job, or shows no sign of life',
  },
  JOB_LOCK_MS: {
    read: whole(100),
    default: '15000',
    description: 'How long a processor may be silent before others take its work',
  },
  JOB_MAX_TRIES: {
    read: whole(1),
    default: '5',
    description: 'A job that crashes its thread or processor this many times fails',
  },
  THREAD_IDLE_MS: {
    read: whole(1),
    default: '30000',
    description: 'A thread with no work for this long is ended, to give its memory back',
  },
  WEBHOOK_RETRY_MS: {
    read: whole(1),
    default: '1000',
    description: "The wait before a webhook's second attempt. It doubles with each one, up to an hour",
  },
  REDIS_TIMEOUT_MS: {
    read: whole(1),
    default: '3000',
    description: 'How long Redis may be silent before a request gets 503',
  },
  RECOVERY: {
    read: oneOf('on', 'off'),
    default: 'on',
    description: 'off leaves jobs that a crash interrupted unfinished. Only for showing that the chaos run can fail',
  },
  SHUTDOWN_TIMEOUT_MS: { read: whole(1), default: '25000', description: 'How long a service may take to stop' },
  LOG_LEVEL: {
    read: oneOf('trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'),
    default: 'info',
    description: 'trace, debug, info, warn, error, fatal or silent',
  },
} satisfies Record<string, Setting>;
