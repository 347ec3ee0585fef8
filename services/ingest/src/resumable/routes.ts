import { ROUTES } from '@tallyline/contracts';
import type { App } from '@tallyline/runtime';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { chunksOf } from '../body/chunks.ts';
import type { Ingest } from '../context.ts';
import { refusalOf } from './refusals.ts';
import { PATH, tusFor } from './tus-server.ts';

/** A body that is cut or falls silent just ends, so that what came of it is kept. */
async function* receive({ admission }: Ingest, { raw, intake }: FastifyRequest): AsyncGenerator<Uint8Array> {
  try {
    for await (const chunk of chunksOf(raw, intake)) {
      admission.received(chunk.length);
      yield chunk;
    }
  } catch (error) {
    if (!intake.aborted && !raw.destroyed) throw error;
  }
}

function messageOf(ingest: Ingest, request: FastifyRequest): Request {
  const { method, headers } = request;
  const body = method === 'POST' || method === 'PATCH' ? receive(ingest, request) : undefined;
  // Node takes an async iterable as a body, which the standard's types do not say. Only the URL's path is read.
  return new Request(`http://localhost${PATH}`, { method, headers, body, duplex: 'half' } as RequestInit);
}

/** tus 1.0. The reply that finishes an upload names its job, and so does every HEAD after it. */
export async function resumableRoutes(scope: App, ingest: Ingest): Promise<void> {
  const { admission, settings } = ingest;
  scope.removeAllContentTypeParsers();
  scope.addContentTypeParser('*', (_request, _body, done) => done(null));
  scope.addHook('onRequest', async (_request, reply) => {
    reply.header('tus-resumable', '1.0.0').header('tus-version', '1.0.0');
  });

  async function handler(request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
    const { id = '' } = request.params as { id?: string };
    const tus = tusFor(ingest, request, id);
    const response = await tus.handle(messageOf(ingest, request));
    const { status, headers } = response;
    if (!response.ok) throw refusalOf(status, await response.text(), settings.maxUploadBytes);
    request.intake?.throwIfAborted();
    // A client that finds every byte there sends nothing more, though a crash may have come before the job was made.
    if (request.method === 'HEAD' && headers.get('upload-offset') === headers.get('upload-length')) {
      await tus.finish(id);
    }
    for (const [name, value] of headers) if (/^(tus-|upload-|location$)/.test(name)) reply.header(name, value);
    if (request.jobId) reply.header('tallyline-job-id', request.jobId);
    return reply.code(status).send();
  }

  scope.route({ ...ROUTES.describeResumable, handler });
  scope.route({ ...ROUTES.beginResumable, onRequest: [admission.body, admission.job], handler });
  scope.route({ ...ROUTES.inspectResumable, handler });
  scope.route({ ...ROUTES.continueResumable, onRequest: [admission.body], handler });
  scope.route({ ...ROUTES.abandonResumable, handler });
}
