import {
  AbortMultipartUploadCommand,
  ListMultipartUploadsCommand,
  type ListMultipartUploadsCommandInput,
  ListPartsCommand,
} from '@aws-sdk/client-s3';
import { isKey } from '../keys.ts';
import type { UnfinishedWrite } from '../store.ts';
import type { Bucket } from './bucket.ts';
import { missing } from './faults.ts';

export async function* listUploads(bucket: Bucket, prefix: string): AsyncGenerator<UnfinishedWrite> {
  let from: { KeyMarker?: string; UploadIdMarker?: string } | undefined = {};
  while (from) {
    const input: ListMultipartUploadsCommandInput = { Bucket: bucket.name, Prefix: bucket.prefix + prefix, ...from };
    const page = await bucket.call(({ client, sending }) =>
      client.send(new ListMultipartUploadsCommand(input), sending),
    );
    for (const { Key = '', UploadId: id = '', Initiated } of page.Uploads ?? []) {
      const key = Key.slice(bucket.prefix.length);
      const lastPartAt = isKey(key) ? await newestPart(bucket, key, id) : undefined;
      if (lastPartAt === undefined) continue;
      yield { key, id, activeAt: Math.max(lastPartAt, Number(Initiated ?? 0)) || undefined };
    }
    from = page.IsTruncated ? { KeyMarker: page.NextKeyMarker, UploadIdMarker: page.NextUploadIdMarker } : undefined;
  }
}

/** When the newest part arrived: 0 if none has, and `undefined` if the upload has ended meanwhile. */
async function newestPart(bucket: Bucket, key: string, UploadId: string): Promise<number | undefined> {
  let newest = 0;
  let PartNumberMarker: string | undefined;
  do {
    const input = { ...bucket.locate(key), UploadId, PartNumberMarker };
    const page = await bucket.call(({ client, sending }) =>
      client.send(new ListPartsCommand(input), sending).catch(missing),
    );
    if (!page) return undefined;
    newest = Math.max(newest, ...(page.Parts ?? []).map((part) => Number(part.LastModified ?? 0)));
    PartNumberMarker = page.IsTruncated ? page.NextPartNumberMarker : undefined;
  } while (PartNumberMarker);
  return newest;
}

export async function abortUpload(bucket: Bucket, key: string, UploadId: string): Promise<void> {
  const input = { ...bucket.locate(key), UploadId };
  await bucket.call(({ client, sending }) =>
    client.send(new AbortMultipartUploadCommand(input), sending).catch(missing),
  );
}
