import { ApiError, withoutNulls } from '@tallyline/contracts';
import type { App } from '@tallyline/runtime';
import type { FastifyRequest } from 'fastify';
import { decodedBody } from './decode.ts';

const tooLarge = (limit: number): ApiError =>
  new ApiError('UPLOAD_TOO_LARGE', `The JSON is over ${limit} bytes. Send this much as a CSV file to /api/upload.`);

/** A parser's own message is never passed on: it may quote the body, which may hold a URL's credentials. */
export const invalidJson = (where?: string): ApiError =>
  new ApiError('INVALID_REQUEST', `The body is not valid JSON in UTF-8${where ? `, ${where}` : ''}.`);

/** The text of a JSON body, piece by piece, up to the route's `bodyLimit`. */
export async function* jsonText(request: FastifyRequest): AsyncGenerator<string> {
  const limit = request.routeOptions.bodyLimit;
  const decoder = new TextDecoder('utf-8', { fatal: true });
  const decode = (chunk?: Buffer): string => {
    try {
      return decoder.decode(chunk, { stream: chunk !== undefined });
    } catch {
      throw invalidJson();
    }
  };
  let bytes = 0;
  for await (const chunk of decodedBody(request)) {
    bytes += chunk.length;
    if (bytes > limit) throw tooLarge(limit);
    yield decode(chunk);
  }
  yield decode();
}

/** Reads a small JSON body whole. Fastify's own parser handles neither Content-Encoding nor an idle client. */
export async function parseJson(request: FastifyRequest): Promise<unknown> {
  let text = '';
  for await (const piece of jsonText(request)) text += piece;
  try {
    return withoutNulls(JSON.parse(text));
  } catch (error) {
    throw invalidJson(/at position \d+/.exec((error as Error).message)?.[0]);
  }
}

/**
 * Makes the routes of a scope take JSON and nothing else. `parse` gives `request.body`. The routes need the
 * `admission.body` hook, whose slots bound the memory of all bodies together.
 */
export function acceptOnlyJson(scope: App, parse: (request: FastifyRequest) => Promise<unknown>): void {
  scope.addHook('onRequest', async ({ headers, routeOptions: { bodyLimit } }) => {
    if (Number(headers['content-length']) > bodyLimit) throw tooLarge(bodyLimit);
  });
  scope.removeAllContentTypeParsers();
  scope.addContentTypeParser('application/json', parse);
}
