import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Tallyline } from '@tallyline/client';
import { expect, test } from 'vitest';
import { createBucket, ROOT, startServe } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { startSite } from '../support/site.ts';
import { kustomize, read } from './rig/files.ts';
import { sales, totalsOf } from './rig/sales.ts';

const policy = JSON.parse(read('deploy/s3/policy.json')).Statement;

/** The permission that S3 asks for each call, where it is not the call's own name. */
const PERMISSIONS = {
  CompleteMultipartUpload: 'PutObject',
  CreateMultipartUpload: 'PutObject',
  HeadObject: 'GetObject',
  ListMultipartUploads: 'ListBucketMultipartUploads',
  ListObjectsV2: 'ListBucket',
  ListParts: 'ListMultipartUploadParts',
  UploadPart: 'PutObject',
};

test('the policy allows the calls that the store makes, and no others', () => {
  const folder = 'packages/storage/src';
  const needed = readdirSync(join(ROOT, folder), { recursive: true })
    .filter((file) => file.endsWith('.ts') && !/\.test\.|testing/.test(file))
    .flatMap((file) => read(join(folder, file)).match(/(?<=new )\w+(?=Command\()/g) ?? [])
    .map((call) => `s3:${PERMISSIONS[call] ?? call}`);
  expect(new Set(policy.flatMap(({ Action }) => Action))).toEqual(new Set(needed));
});

describeWith(['kubectl'], 'the production overlay', () => {
  test('names the bucket and prefix of the policy and the lifecycle rule', () => {
    const { S3_BUCKET, S3_PREFIX } = kustomize('production').ofKind('ConfigMap')[0].data;
    const bucket = `arn:aws:s3:::${S3_BUCKET}`;
    expect(policy.map(({ Resource }) => Resource)).toEqual([bucket, `${bucket}/${S3_PREFIX}*`]);
    expect(JSON.parse(read('deploy/s3/lifecycle.json')).Rules).toMatchObject([{ Filter: { Prefix: S3_PREFIX } }]);
  });
});

describeWith(['redis', 's3'], 'a shared bucket, reached by role', () => {
  test('gets no key outside the prefix', async () => {
    const { env, store } = await createBucket();
    const { AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY, ...withoutKeys } = env;
    // Stands in for the agent through which ECS and EKS Pod Identity hand out a role's credentials.
    const agent = await startSite((response) => {
      const Expiration = new Date(Date.now() + 6 * 3_600_000);
      response.end(
        JSON.stringify({
          AccessKeyId: AWS_ACCESS_KEY_ID,
          SecretAccessKey: AWS_SECRET_ACCESS_KEY,
          Token: '',
          Expiration,
        }),
      );
    });
    const serve = await startServe({
      ...withoutKeys,
      AWS_CONTAINER_CREDENTIALS_FULL_URI: agent.url,
      S3_PREFIX: 'team/sales',
      SHARD_BYTES: '2MiB',
    });

    const client = new Tallyline({ url: serve.url });
    const file = sales(6e6);
    for (const resumable of [false, true]) {
      const id = await client.upload(file.text(), { resumable });
      expect(await totalsOf(client, id)).toEqual(file.totals);
      expect(await (await client.download(id)).text()).toContain(`Toys,${file.totals[1].total}`);
    }
    await serve.stop();

    const folders = new Set();
    for await (const { key } of store.list('')) folders.add(key.split('/', 2).join('/'));
    expect(folders).toEqual(new Set(['team/sales']));
  });
});
