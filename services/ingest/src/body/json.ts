import { ApiError } from '@tallyline/contracts';
import type { App } from '@tallyline/runtime';
import type { FastifyRequest } from 'fastify';
import { decodedBody } from './decode.ts';

/** Unlike a file, JSON is held whole, and takes several times its size once parsed. This is for all requests at once. */
const HELD_BYTES = 64 * 1024 * 1024;

/** The upload slots alone bound bodies this small, so that large ones cannot keep a report from being asked for. */
const SMALL_BYTES = 32 * 1024;
/** More rows than fit in the largest body. Without this limit, one of nothing but `{}` would fill the heap. */
const MAX_CONTAINERS = 2_100_000;

const tooLarge = (limit: number): ApiError =>
  new ApiError('UPLOAD_TOO_LARGE', `The JSON is over ${limit} bytes. Send this much as a CSV file to /api/upload.`);

function countOf(character: string, body: Buffer): number {
  const byte = character.charCodeAt(0);
  let count = 0;
  for (let at = body.indexOf(byte); at >= 0 && count <= MAX_CONTAINERS; at = body.indexOf(byte, at + 1)) count++;
  return count;
}

function parse(body: Buffer): unknown {
  if (countOf('{', body) + countOf('[', body) > MAX_CONTAINERS) {
    throw new ApiError('UPLOAD_TOO_LARGE', `The JSON has over ${MAX_CONTAINERS} objects and arrays. Send a CSV file.`);
  }
  try {
    return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(body));
  } catch (error) {
    // The parser's own message quotes the body, which may hold a URL's credentials.
    const where = /at position \d+/.exec((error as Error).message)?.[0];
    throw new ApiError('INVALID_REQUEST', `The body is not valid JSON in UTF-8${where ? `, ${where}` : ''}.`);
  }
}

/**
 * Makes the routes of a scope take JSON, up to each one's `bodyLimit`, and nothing else. Fastify's own parser knows
 * neither Content-Encoding nor idleness. The routes need the `admission.body` hook.
 */
export function takeJson(scope: App): void {
  const holdings = new WeakMap<FastifyRequest, { bytes: number }>();
  let held = 0;

  scope.addHook('onRequest', async (request, reply) => {
    const limit = request.routeOptions.bodyLimit;
    if (Number(request.headers['content-length']) > limit) throw tooLarge(limit);
    const holding = { bytes: 0 };
    holdings.set(request, holding);
    reply.raw.once('close', () => {
      held -= holding.bytes;
      holdings.delete(request);
    });
  });

  scope.removeAllContentTypeParsers();
  scope.addContentTypeParser('application/json', async (request: FastifyRequest) => {
    const limit = request.routeOptions.bodyLimit;
    const chunks: Buffer[] = [];
    for await (const chunk of decodedBody(request)) {
      const holding = holdings.get(request);
      if (!holding) throw new ApiError('UPLOAD_INCOMPLETE', 'The connection closed. Send the request again.');
      holding.bytes += chunk.length;
      held += chunk.length;
      if (holding.bytes > limit) throw tooLarge(limit);
      if (held > HELD_BYTES && holding.bytes > SMALL_BYTES) {
        throw new ApiError('BUSY', 'Too much JSON is being read. Try again shortly.');
      }
      chunks.push(chunk);
    }
    return parse(Buffer.concat(chunks));
  });
}
