import { ApiError, type ErrorReply } from '@tallyline/contracts';
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import type { App } from './app.ts';

const RETRY_AFTER_SECONDS = 1;
const DEPENDENCY_OF: Record<string, string> = { REDIS_UNAVAILABLE: 'Redis', STORE_UNAVAILABLE: 'The object store' };

function refusalFor(error: Error): ApiError {
  if (error instanceof ApiError) return error;
  const { code = '', statusCode = 500, message } = error as Partial<FastifyError>;
  // The cause can name hosts and buckets, so it goes to the log alone.
  if (DEPENDENCY_OF[code]) {
    return new ApiError('UNAVAILABLE', `${DEPENDENCY_OF[code]} is unavailable. Try again shortly.`, { cause: error });
  }
  if (code === 'STORE_REFUSED') {
    const text = 'The object store refuses this service. Its operator can find out why with "tallyline doctor".';
    return new ApiError('INTERNAL', text, { cause: error });
  }
  if (code === 'STORE_DAMAGED') {
    return new ApiError('STORE_DAMAGED', `${message}. Delete the job and upload its file again.`, { cause: error });
  }
  if (statusCode === 413) return new ApiError('UPLOAD_TOO_LARGE', 'The body is too large for this route.');
  if (statusCode === 415) {
    return new ApiError('UNSUPPORTED_MEDIA_TYPE', 'This route does not take that Content-Type. See /docs.');
  }
  if (statusCode >= 400 && statusCode < 500) return new ApiError('INVALID_REQUEST', `${message}.`);
  return new ApiError('INTERNAL', "The service failed. Give its operator this reply's requestId.", { cause: error });
}

export function sendError(error: Error, request: FastifyRequest, reply: FastifyReply): void {
  const { code, status, message, cause, retryAfterSeconds = RETRY_AFTER_SECONDS } = refusalFor(error);
  request.refusal = code;
  if (status === 500) request.log.error({ err: cause ?? error }, 'A request failed');
  else if (cause instanceof Error && code === 'UNAVAILABLE') request.log.warn(cause.message);

  if (status === 401 && !reply.hasHeader('www-authenticate')) reply.header('www-authenticate', 'Bearer');
  if (status === 429 || status === 503) reply.header('retry-after', retryAfterSeconds);
  const body: ErrorReply = { error: message, code, requestId: request.id };
  reply.code(status).type('application/json').header('cache-control', 'no-store').send(body);
}

/** Makes every error an `ErrorReply`, whether a handler, Fastify or a plugin threw it. */
export function replyToErrors(app: App): void {
  app.setErrorHandler(sendError);
  // Fastify's own not-found handler would run only after the body had been read.
  app.addHook('onRequest', (request, _reply, done) => {
    if (!request.is404) return done();
    done(new ApiError('NOT_FOUND', `There is no ${request.method} route at this path. /docs lists the routes.`));
  });
  app.setNotFoundHandler(() => {
    throw new ApiError('NOT_FOUND', 'There is no such file.');
  });
}
