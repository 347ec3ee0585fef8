import { Readable } from 'node:stream';
import { ApiError, ROUTES } from '@tallyline/contracts';
import type { App } from '@tallyline/runtime';
import type { ObjectStore } from '@tallyline/storage';

/** The store reuses its buffer for the next chunk, while the socket may still be holding the last. */
async function* copies(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) yield Buffer.from(chunk);
}

/** Serves the directory store's presigned URLs. As on S3, the signature is the only credential. */
export function signedFilesRoute(app: App, store: ObjectStore): void {
  if (!store.verifyPresigned) return;
  app.route({
    ...ROUTES.signedFile,
    // Fastify's own HEAD route would read the file.
    method: ['GET', 'HEAD'],
    async handler(request, reply) {
      const signed = await store.verifyPresigned?.(request.url);
      if (!signed) {
        throw new ApiError('LINK_INVALID', 'This link was changed or has expired. Read the job again for a fresh one.');
      }
      const object = await store.stat(signed.key);
      if (!object) throw new ApiError('JOB_NOT_FOUND', 'The job that this link belongs to has been deleted.');
      reply.headers({ ...signed.headers, 'content-length': object.size, 'cache-control': 'private, no-store' });
      if (request.method === 'HEAD') return reply.send();
      return reply.send(Readable.from(copies(store.read(signed.key)), { objectMode: false }));
    },
  });
}
