// Real servers for tests and benchmarks. Nothing here needs vitest; `needs.ts`, which does, is imported on its own.
export { type Cluster, type ClusterOptions, startCluster } from './cluster.ts';
export { freePort } from './ports.ts';
export { launch, ROOT, type Running, scratchFolder } from './processes.ts';
export { startProxy, type TcpProxy } from './proxy.ts';
export { startRedis, type TestRedis } from './redis.ts';
export { createBucket, type TestBucket } from './s3.ts';
export { type Env, runTallyline, type Serve, type Service, startServe, startService, TALLYLINE } from './service.ts';
export { until } from './until.ts';
