import { ApiError, ROUTES, type Token, withoutNulls } from '@tallyline/contracts';
import { type App, issueToken, signerOf } from '@tallyline/runtime';
import type { StatusOptions } from '../context.ts';

const DEFAULT_SECONDS = 3600;

function parseFields(text: string): unknown {
  try {
    return withoutNulls(JSON.parse(text || '{}'));
  } catch {
    throw new ApiError('INVALID_REQUEST', 'The body is not valid JSON.');
  }
}

export async function tokensRoute(scope: App, { settings }: StatusOptions): Promise<void> {
  // The body may be left out. It is read as JSON whatever its type, so that a limit in it is never ignored.
  scope.removeAllContentTypeParsers();
  scope.addContentTypeParser('*', { parseAs: 'string' }, async (_request: unknown, text: string) => parseFields(text));
  scope.addHook('preValidation', async (request) => {
    request.body ??= {};
  });

  scope.route({
    ...ROUTES.createToken,
    bodyLimit: 1024,
    async handler(request): Promise<Token> {
      const { expiresInSeconds = DEFAULT_SECONDS, maxBytes } = request.body;
      const expiresAt = Date.now() + expiresInSeconds * 1000;
      return { token: issueToken(signerOf(request, settings), { expiresAt, maxBytes }), expiresAt };
    },
  });
}
