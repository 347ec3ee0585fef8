import { ApiError, ROUTES } from '@tallyline/contracts';
import type { App } from '@tallyline/runtime';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { chunksOf } from '../body/chunks.ts';
import type { Ingest } from '../context.ts';
import { uploadLimit } from '../submission/store-upload.ts';
import { refusalOf } from './refusals.ts';
import { PATH, type Tus, tusFor } from './tus-server.ts';

/** Ends without an error when the client disconnects or goes idle, so that the bytes received are stored. */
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

const PATCH_TYPE = 'application/offset+octet-stream';

/** A client that can send only POST names the method that it means in a header. */
function methodOf({ method, headers, params }: FastifyRequest): string {
  if (method !== 'POST' || !('id' in (params as object))) return method;
  const override = String(headers['x-http-method-override']).toUpperCase();
  if (['HEAD', 'PATCH', 'DELETE'].includes(override)) return override;
  throw new ApiError('NOT_FOUND', 'A POST to an upload needs X-HTTP-Method-Override: HEAD, PATCH or DELETE.');
}

/** Converts the request for @tus/server, and corrects that library where it departs from the protocol. */
async function toTusRequest(ingest: Ingest, request: FastifyRequest, tus: Tus): Promise<Request> {
  const method = methodOf(request);
  const headers = { ...request.headers };
  if (method === 'PATCH') {
    // The library answers 400, where the protocol asks for 415.
    if (headers['content-type'] !== PATCH_TYPE) {
      throw new ApiError('UNSUPPORTED_MEDIA_TYPE', `The Content-Type of a PATCH must be ${PATCH_TYPE}.`);
    }
    // It also refuses a length that is stated again, as it is by a client that lost the answer to its last PATCH.
    const length = headers['upload-length'];
    if (length !== undefined && length === String(await tus.length())) delete headers['upload-length'];
  }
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
    const response = await tus.handle(await toTusRequest(ingest, request, tus));
    const { status, headers } = response;
    if (!response.ok) throw refusalOf(status, await response.text(), uploadLimit(request, settings));
    request.intake?.throwIfAborted();
    // A crash can come between the last byte and the job's creation. The client then sends only a HEAD, so that
    // must create the job.
    if (methodOf(request) === 'HEAD' && headers.get('upload-offset') === headers.get('upload-length')) {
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
  scope.route({ ...ROUTES.overrideResumable, onRequest: [admission.body], handler });
  scope.route({ ...ROUTES.abandonResumable, handler });
}
