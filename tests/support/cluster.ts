import { type ObjectStore, openStore } from '@tallyline/storage';
import { startGateway } from './gateway.ts';
import { scratchFolder } from './processes.ts';
import { startProxy, type TcpProxy } from './proxy.ts';
import { startRedis, type TestRedis } from './redis.ts';
import { createBucket, type TestBucket } from './s3.ts';
import { type Env, type Role, type Service, startService } from './service.ts';

export interface ClusterOptions extends Partial<Record<Role, number>> {
  /** Default: `s3`. */
  store?: 's3' | 'directory';
  /** Settings for every service. */
  env?: Env;
  redisArgs?: string[];
  /** Whether the services reach Redis and S3 through `redisProxy` and `storeProxy`. Presigned URLs do not. */
  proxied?: boolean;
}

export interface Cluster extends Record<Role, Service[]> {
  /** A gateway before ingest and status. It answers 502 for a replica that it cannot reach. */
  url: string;
  env: Env;
  redis: TestRedis;
  /** The services' store, reached directly. */
  store: ObjectStore;
  bucket?: TestBucket;
  redisProxy?: TcpProxy;
  storeProxy?: TcpProxy;
  add(role: Role, env?: Env): Promise<Service>;
  stop(): Promise<void>;
}

const ROLES: Role[] = ['ingest', 'processor', 'status'];

/** The services as separate processes from dist/, one of each by default, on a Redis and a store of their own. */
export async function startCluster(options: ClusterOptions = {}): Promise<Cluster> {
  const DATA_DIR = scratchFolder();
  const redis = await startRedis(options.redisArgs);
  const bucket = options.store === 'directory' ? undefined : await createBucket();
  const store = bucket?.store ?? (await openStore({ kind: 'directory', path: DATA_DIR }));
  const redisProxy = options.proxied ? await startProxy(redis.url) : undefined;
  const storeProxy = options.proxied && bucket ? await startProxy(bucket.endpoint) : undefined;
  const env = {
    DATA_DIR,
    REDIS_URL: (redisProxy ?? redis).url,
    ...bucket?.env,
    ...(storeProxy && { S3_ENDPOINT: storeProxy.url, S3_PUBLIC_ENDPOINT: bucket?.endpoint }),
    ...options.env,
  };

  const services: Record<Role, Service[]> = { ingest: [], processor: [], status: [] };
  const gateway = await startGateway(services);
  const add = async (role: Role, more: Env = {}) => {
    const service = await startService(role, { ...env, ...more });
    services[role].push(service);
    return service;
  };
  const stop = async () => {
    gateway.stop();
    await Promise.all(ROLES.flatMap((role) => services[role].map((service) => service.kill())));
    await Promise.all([redisProxy?.stop(), storeProxy?.stop(), redis.stop()]);
    store.close();
  };
  await Promise.all(ROLES.flatMap((role) => Array.from({ length: options[role] ?? 1 }, () => add(role))));
  return { ...services, url: gateway.url, env, redis, store, bucket, redisProxy, storeProxy, add, stop };
}
