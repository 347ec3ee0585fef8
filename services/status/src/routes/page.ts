import { fileURLToPath } from 'node:url';
import files from '@fastify/static';
import type { App } from '@tallyline/runtime';

/** The page holds no data and asks for the API key itself, so its files need none. It routes by the URL's hash. */
export async function pageRoutes(app: App, directory: string | URL): Promise<void> {
  await app.register(files, {
    root: directory instanceof URL ? fileURLToPath(directory) : directory,
    // One route for each file that is there at start, so that no request's path ever reaches the file system.
    wildcard: false,
    cacheControl: false,
    preCompressed: true,
  });
  app.addHook('onSend', async (request, reply) => {
    // The name of an asset changes with its content.
    const isAsset = request.url.startsWith('/assets/') && reply.statusCode < 400;
    reply.header('cache-control', isAsset ? 'public, max-age=31536000, immutable' : 'no-cache');
  });
}
