import { HeadObjectCommand } from '@aws-sdk/client-s3';
import type { ObjectInfo } from '../store.ts';
import type { Bucket } from './bucket.ts';
import { missing } from './faults.ts';

export async function statObject(bucket: Bucket, key: string): Promise<ObjectInfo | undefined> {
  const object = bucket.locate(key);
  const head = await bucket.call(({ client, sending }) =>
    client.send(new HeadObjectCommand(object), sending).catch(missing),
  );
  return head && { key, size: head.ContentLength ?? 0, modifiedAt: Number(head.LastModified) };
}
