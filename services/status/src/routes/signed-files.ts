import { Readable } from 'node:stream';
import { ApiError, ROUTES } from '@tallyline/contracts';
import type { App } from '@tallyline/runtime';
import { readChecked } from '@tallyline/storage';
import type { StatusOptions } from '../context.ts';

/**
 * Waits for the first chunk, so that damage in it is still an ordinary error. Later damage cuts the connection short.
 * Chunks are copied, since the store reuses its buffer while the socket may still be holding it.
 */
async function streamOf(chunks: AsyncGenerator<Uint8Array>): Promise<Readable> {
  let next = await chunks.next();
  async function* copies(): AsyncGenerator<Buffer> {
    for (; !next.done; next = await chunks.next()) yield Buffer.from(next.value);
  }
  return Readable.from(copies(), { objectMode: false }).once('close', () => chunks.return(undefined).catch(() => {}));
}

/** Serves the directory store's presigned URLs. As on S3, the signature is the only credential. */
export function signedFilesRoute(app: App, { store, jobs }: StatusOptions): void {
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
      const csv = await jobs.csvAt(signed.key);
      const body = request.method === 'HEAD' ? undefined : await streamOf(readChecked(store, csv));
      return reply
        .headers({ ...signed.headers, 'content-length': csv.size, 'cache-control': 'private, no-store' })
        .send(body);
    },
  });
}
