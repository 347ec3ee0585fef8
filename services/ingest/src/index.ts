import { type App, guardApi } from '@tallyline/runtime';
import { createAdmission } from './admission/admission.ts';
import { acceptOnlyJson, parseJson } from './body/json.ts';
import type { Ingest, IngestOptions } from './context.ts';
import { resumableRoutes } from './resumable/routes.ts';
import { reportsRoute } from './routes/reports.ts';
import { uploadRoute } from './routes/upload.ts';
import { uploadJsonRoute } from './routes/upload-json.ts';
import { uploadUrlRoute } from './routes/upload-url.ts';

/** The routes that create jobs, as a plugin for a server from `createServer`. */
export async function ingest(app: App, { settings, jobs, store }: IngestOptions): Promise<void> {
  guardApi(app, settings);
  const context: Ingest = { settings, jobs, store, admission: createAdmission(app, { settings, jobs, store }) };

  // Each scope has body parsers of its own.
  await app.register(uploadRoute, context);
  await app.register(uploadJsonRoute, context);
  await app.register(resumableRoutes, context);
  await app.register(async (json: App) => {
    acceptOnlyJson(json, parseJson);
    uploadUrlRoute(json, context);
    reportsRoute(json, context);
  });
}
