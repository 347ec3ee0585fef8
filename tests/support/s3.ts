import { randomUUID } from 'node:crypto';
import { CreateBucketCommand, S3Client } from '@aws-sdk/client-s3';
import { type ObjectStore, openStore, type S3Config } from '@tallyline/storage';
import { startCeph } from './ceph.ts';
import { composeService, useDocker } from './docker.ts';
import { leftovers } from './processes.ts';
import { until } from './until.ts';

export interface TestBucket {
  name: string;
  endpoint: string;
  /** For `openStore`. */
  config: S3Config;
  /** For a service's process. */
  env: Record<string, string>;
  store: ObjectStore;
}

const region = 'us-east-1';
let server: Promise<string> | undefined;

/** Starts an S3 server that lasts as long as this process, and gives it in the form of `TEST_S3_URL`. */
export async function startS3(): Promise<string> {
  const [username, password] = ['tester', randomUUID()];
  const endpoint = await (useDocker() ? startSeaweed : startCeph)(username, password);
  return Object.assign(new URL(endpoint), { username, password }).href;
}

async function startSeaweed(AWS_ACCESS_KEY_ID: string, AWS_SECRET_ACCESS_KEY: string): Promise<string> {
  const { GenericContainer, Wait } = await import('testcontainers');
  const { image, command } = composeService('store');
  const container = await new GenericContainer(image)
    .withCommand(command)
    .withEnvironment({ AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY, S3_BUCKET: 'tests' })
    .withExposedPorts(8333)
    .withWaitStrategy(Wait.forHttp('/healthz', 8333))
    .start();
  return `http://127.0.0.1:${container.getMappedPort(8333)}`;
}

/** A new, empty bucket on the server at `TEST_S3_URL` (`http://KEY:SECRET@HOST:PORT`), else on one started now. */
export async function createBucket(): Promise<TestBucket> {
  server ??= process.env.TEST_S3_URL ? Promise.resolve(process.env.TEST_S3_URL) : startS3();
  const { origin: endpoint, username: accessKeyId, password: secretAccessKey } = new URL(await server);
  const name = `test-${randomUUID()}`;
  const credentials = { accessKeyId, secretAccessKey };
  const config: S3Config = { kind: 's3', bucket: name, endpoint, region, credentials, timeoutMs: 30_000 };
  const store = await openStore(config);

  const admin = new S3Client({ endpoint, region, credentials: { ...credentials }, forcePathStyle: true });
  await until('S3 to make a bucket', () => admin.send(new CreateBucketCommand({ Bucket: name })));
  admin.destroy();
  // A server of this process ends with it, and is gone by the time the leftovers are removed.
  if (process.env.TEST_S3_URL) leftovers.push(() => free(store));

  const env = {
    S3_BUCKET: name,
    S3_ENDPOINT: endpoint,
    AWS_REGION: region,
    AWS_ACCESS_KEY_ID: accessKeyId,
    AWS_SECRET_ACCESS_KEY: secretAccessKey,
  };
  return { name, endpoint, config, env, store };
}

/** Deletes what is large, since the local server keeps every object in memory. */
async function free(store: ObjectStore): Promise<void> {
  for await (const { key, size } of store.list('')) if (size > 100_000) await store.delete(key);
  for await (const write of store.listUnfinished('')) await store.abortUnfinished(write);
  store.close();
}
