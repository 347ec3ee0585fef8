import { createHash, randomUUID } from 'node:crypto';
import { parseOptions, ROUTES } from '@tallyline/contracts';
import { TusStore } from '@tallyline/storage/resumable';
import { type Locker, Server } from '@tus/server';
import type { FastifyRequest } from 'fastify';
import type { Ingest } from '../context.ts';
import { idempotencyKey, provenanceOf } from '../submission/accept.ts';
import { optionsOf } from '../submission/options.ts';
import { uploadLimit } from '../submission/store-upload.ts';
import { fileNameIn, optionFields, withQuery } from './metadata.ts';
import { emptyUpload, refusalOf } from './refusals.ts';

export const PATH = ROUTES.beginResumable.url;
const UPLOAD_ID = /^[0-9a-f]{32}$/;

/** `TusStore` resolves concurrent writes with conditional creates, which unlike a local lock work across replicas. */
const NO_LOCKS: Locker = { newLock: () => ({ lock: async () => {}, unlock: async () => {} }) };

/** The same idempotency key names the same upload, so a client that lost the address can carry on. */
const uploadIdOf = (key: string = randomUUID()): string => createHash('sha256').update(key).digest('hex').slice(0, 32);

export interface Tus {
  handle(message: Request): Promise<Response>;
  /** The length of the request's upload, if that exists and its length has been declared. */
  length(): Promise<number | undefined>;
  /** Makes the job of an upload that has all its bytes, or finds it. Sets `request.jobId`. */
  finish(uploadId: string): Promise<void>;
}

/** A tus server for one request, which sees only that request's tenant. */
export function tusFor({ settings, store, jobs }: Ingest, request: FastifyRequest, id = ''): Tus {
  const { tenant } = request;
  const key = idempotencyKey(request);
  const limit = uploadLimit(request, settings);
  // The ids of a token's uploads end with its own, and it can reach no others.
  const suffix = request.token?.id ?? '';
  const isReachable = UPLOAD_ID.test(id) && id.endsWith(suffix);
  const uploads = new TusStore(store, tenant, key);

  async function finish(uploadId: string): Promise<void> {
    request.jobId = await uploads.finish(uploadId, async ({ size, metadata, idempotencyKey }) => {
      if (!size) throw emptyUpload();
      const job = await jobs.create(jobs.draft(tenant), {
        input: { origin: { kind: 'resumable', uploadId, size } },
        options: parseOptions(optionFields(metadata)),
        fileName: fileNameIn(metadata),
        ...provenanceOf(request, settings),
        idempotency: { key: idempotencyKey ?? `tus:${uploadId}` },
      });
      return job.id;
    });
  }

  const server = new Server({
    path: PATH,
    datastore: uploads,
    locker: NO_LOCKS,
    maxSize: limit.bytes,
    namingFunction: () => uploadIdOf(key).slice(suffix.length) + suffix,
    generateUrl: (_, upload) => `${settings.publicUrl ?? ''}${PATH}/${upload.id}`,
    getFileIdFromRequest: () => (isReachable ? id : undefined),
    async onUploadCreate(_, { size, metadata }) {
      if (size === 0) throw emptyUpload();
      optionsOf(request, settings, optionFields(metadata));
      return { metadata: withQuery(metadata, request.query as object) };
    },
    async onUploadFinish(_, upload) {
      await finish(upload.id);
      return {};
    },
    // Rethrown, so that the service's error handler writes the reply.
    onResponseError(_, error) {
      throw 'status_code' in error ? refusalOf(error.status_code, error.body, limit) : error;
    },
  });
  return {
    handle: (message) => server.handleWeb(message),
    length: async () => (isReachable ? uploads.lengthOf(id) : undefined),
    finish,
  };
}
