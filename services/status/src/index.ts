import { type App, guardApi } from '@tallyline/runtime';
import { reportBacklog } from './backlog-metrics.ts';
import type { StatusOptions } from './context.ts';
import { hideFromOtherTokens } from './lookup.ts';
import { analysisRoutes } from './routes/analysis.ts';
import { downloadRoute } from './routes/download.ts';
import { jobRoutes } from './routes/jobs.ts';
import { pageRoutes } from './routes/page.ts';
import { previewRoute } from './routes/preview.ts';
import { referenceRoutes } from './routes/reference.ts';
import { signedFilesRoute } from './routes/signed-files.ts';
import { statusRoute } from './routes/status.ts';
import { tokensRoute } from './routes/tokens.ts';
import { usageRoute } from './routes/usage.ts';

/** The routes that read and end jobs, the page and the API's reference, as a plugin for a server from `createServer`. */
export async function status(app: App, options: StatusOptions): Promise<void> {
  const { settings, jobs, pageDirectory } = options;
  reportBacklog(app.metrics, jobs);

  await app.register(async (api: App) => {
    guardApi(api, settings);
    // Only the route of tokens takes a body, but many clients name a Content-Type for every POST and DELETE.
    api.removeAllContentTypeParsers();
    api.addContentTypeParser('*', (_request, _body, done) => done(null));
    api.addHook('preHandler', (request) => hideFromOtherTokens(jobs, request));
    await api.register(tokensRoute, options);
    for (const add of [statusRoute, analysisRoutes, previewRoute, downloadRoute, jobRoutes, usageRoute])
      add(api, options);
  });
  signedFilesRoute(app, options);
  if (pageDirectory) await app.register((page: App) => pageRoutes(page, pageDirectory));
  await app.register((reference: App) => referenceRoutes(reference, settings.publicUrl));

  const { operatorKey } = settings;
  if (operatorKey) {
    const { queueBoard } = await import('./routes/queue-board.ts');
    await app.register((board: App) => queueBoard(board, jobs, operatorKey));
  }
}
