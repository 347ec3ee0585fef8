import swagger, { type StaticDocumentSpec } from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import { openApiDocument } from '@tallyline/contracts/openapi';
import type { App } from '@tallyline/runtime';

// Swagger UI draws its icons from data URLs and sets styles inline. Scripts still come from this service alone.
const POLICY =
  "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; base-uri 'none'; frame-ancestors 'none'";

export async function referenceRoutes(app: App, publicUrl: string | undefined): Promise<void> {
  const document = openApiDocument(publicUrl);
  app.get('/openapi.json', async () => document);

  await app.register(swagger, { mode: 'static', specification: { document } as StaticDocumentSpec });
  await app.register(swaggerUi, {
    routePrefix: '/docs',
    staticCSP: POLICY,
    theme: { title: 'Tallyline API' },
    uiConfig: { layout: 'BaseLayout', deepLinking: true, validatorUrl: null },
  });
}
