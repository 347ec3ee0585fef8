import { crc32 } from 'node:zlib';
import { ApiError } from '@tallyline/contracts';
import { type Draft, uploadKeyOf } from '@tallyline/jobs';
import { putChecked, type StoredObject } from '@tallyline/storage';
import type { FastifyRequest } from 'fastify';
import { declaredBytes } from '../body/decode.ts';
import type { Ingest, IngestSettings } from '../context.ts';
import { idempotencyKey, type Submission } from './accept.ts';

export type StoredUpload = Pick<Submission, 'digest'> & { draft: Draft; input: StoredObject };

/** Where a file stands in its form. All the files together have the limit of one. */
interface FormPlace {
  place: number;
  bytesBefore: number;
  name: string;
}

export interface UploadLimit {
  bytes: number;
  exceeded(): ApiError;
}

/** The most bytes that a request may upload, and the error for more. */
export function uploadLimit({ token }: FastifyRequest, { maxUploadBytes }: IngestSettings): UploadLimit {
  const bytes = Math.min(maxUploadBytes, token?.maxBytes ?? maxUploadBytes);
  const fix = bytes < maxUploadBytes ? 'get a token with a larger maxBytes' : "raise the service's MAX_UPLOAD_BYTES";
  const message = `The file is over the limit of ${bytes} bytes. Split it, or ${fix}.`;
  return { bytes, exceeded: () => new ApiError('UPLOAD_TOO_LARGE', message) };
}

export const overStorageQuota = (limit?: number): ApiError =>
  new ApiError('QUOTA_EXCEEDED', `This would pass your quota of ${limit} stored bytes. Delete jobs to make room.`, {
    status: 413,
  });

/** Streams a file to the store. If it is empty, too large or cut short, this throws and nothing is left there. */
export async function storeUpload(
  { jobs, store, settings, admission }: Ingest,
  request: FastifyRequest,
  file: AsyncIterable<Uint8Array>,
  draft: Draft = jobs.draft(request.tenant),
  { place, bytesBefore, name }: FormPlace = { place: 0, bytesBefore: 0, name: '' },
): Promise<StoredUpload> {
  // The checksum only tells a retry from a key used again by mistake, so it is a fast one, and only made with a key.
  const isKeyed = idempotencyKey(request) !== undefined;
  const limit = uploadLimit(request, settings);
  let checksum = 0;
  let size = 0;

  function measure(chunk: Uint8Array): void {
    size += chunk.length;
    if (bytesBefore + size > limit.bytes) throw limit.exceeded();
    if (bytesBefore + size > request.allowance.maxBytes) throw overStorageQuota(settings.tenantMaxStoredBytes);
    if (isKeyed) checksum = crc32(chunk, checksum);
    admission.received(chunk.length);
  }

  const inlineBytes = place === 0 ? request.allowance.inlineBytes : 0;
  const options = { expectedBytes: declaredBytes(request.headers), inlineBytes };
  const input = await putChecked(store, uploadKeyOf(draft, place), measured(file, measure), options);
  // An empty body is always inline, so nothing was stored.
  if (size === 0) {
    const subject = name ? `The file ${JSON.stringify(name)}` : 'The file';
    throw new ApiError('EMPTY_UPLOAD', `${subject} is empty. Check that the right one was sent.`);
  }
  return { draft, input, digest: isKeyed ? `crc32:${checksum}:${size}` : undefined };
}

async function* measured(
  file: AsyncIterable<Uint8Array>,
  measure: (chunk: Uint8Array) => void,
): AsyncGenerator<Uint8Array> {
  for await (const chunk of file) {
    measure(chunk);
    yield chunk;
  }
}
