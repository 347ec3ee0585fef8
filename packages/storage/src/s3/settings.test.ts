import { createServer } from 'node:http';
import { afterEach, beforeAll, expect, test, vi } from 'vitest';
import { createBucket, startProxy, type TestBucket } from '../../../../tests/support/index.ts';
import { describeWith } from '../../../../tests/support/needs.ts';
import { listen } from '../../../../tests/support/ports.ts';
import { isolated } from '../../../../tests/support/service.ts';
import { isStoreRefused, openStore } from '../index.ts';
import { all } from '../testing/bodies.ts';

describeWith(['s3'], "the S3 store's settings", () => {
  let bucket: TestBucket;
  beforeAll(async () => {
    bucket = await createBucket();
  });
  afterEach(() => void vi.unstubAllEnvs());

  test('keep every key under the prefix, and see nothing outside it', async () => {
    const store = await openStore({ ...bucket.config, prefix: '/team/sales/' });
    await Promise.all([store.put('a/b', 'x'), bucket.store.put('team/sales2/a/b', 'y')]);
    expect(await all(store.list(''))).toMatchObject([{ key: 'a/b' }]);
    expect(String(await bucket.store.get('team/sales/a/b'))).toBe('x');
  });

  test('sign for the public endpoint, with no checksum to upset other servers', async () => {
    const front = await startProxy(bucket.endpoint);
    const store = await openStore({ ...bucket.config, publicEndpoint: front.url });
    await store.put('public', 'x');
    const url = await store.presign('public', { baseUrl: '', fileName: 'a.csv' });
    expect(new URL(url).origin).toBe(front.url);
    expect(url).not.toMatch(/checksum/i);
    expect(front.bytes.up).toBe(0);
    expect(await (await fetch(url)).text()).toBe('x');
    await front.stop();
  });

  test("take a role's credentials from its container", async () => {
    const { accessKeyId: AccessKeyId, secretAccessKey: SecretAccessKey } = bucket.config.credentials ?? {};
    const Expiration = new Date(Date.now() + 3_600_000);
    const role = createServer((_, reply) =>
      reply.end(JSON.stringify({ AccessKeyId, SecretAccessKey, Token: 'of-the-role', Expiration })),
    );
    for (const name of Object.keys(process.env)) if (name.startsWith('AWS_')) vi.stubEnv(name, undefined);
    const env = isolated({ AWS_CONTAINER_CREDENTIALS_FULL_URI: `http://127.0.0.1:${await listen(role)}/role` });
    for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);

    const store = await openStore({ ...bucket.config, credentials: undefined });
    const { searchParams } = new URL(await store.presign('any', { baseUrl: '', fileName: 'a.csv' }));
    expect(searchParams.get('X-Amz-Security-Token')).toBe('of-the-role');
    expect(searchParams.get('X-Amz-Credential')).toContain(AccessKeyId);
    role.close();
  });

  test('name a missing bucket, which never passes for a missing object', async () => {
    const store = await openStore({ ...bucket.config, bucket: `${bucket.name}-no` });
    await expect(store.ping()).rejects.toThrow('NoSuchBucket');
    await expect(store.get('a')).rejects.toSatisfy(isStoreRefused);
  });

  test('name a refusal of the credentials', async () => {
    const credentials = { accessKeyId: bucket.config.credentials?.accessKeyId ?? '', secretAccessKey: 'mistyped' };
    await expect((await openStore({ ...bucket.config, credentials })).ping()).rejects.toThrow(
      '403 SignatureDoesNotMatch',
    );
  });
});
