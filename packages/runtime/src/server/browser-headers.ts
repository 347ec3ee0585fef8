import cors from '@fastify/cors';
import helmet from 'helmet';
import type { Settings } from '../settings/read.ts';
import type { App } from './app.ts';

const SELF = ["'self'"];
const NONE = ["'none'"];
const EXPOSED = [
  ...['Location', 'Retry-After', 'X-Request-Id', 'Content-Disposition', 'Idempotent-Replayed', 'Tallyline-Job-Id'],
  ...['Upload-Offset', 'Upload-Length', 'Upload-Expires', 'Upload-Metadata', 'Upload-Defer-Length'],
  ...['Tus-Resumable', 'Tus-Version', 'Tus-Extension', 'Tus-Max-Size'],
];

/** Adds the security headers (helmet), and CORS for the origins in CORS_ORIGINS. */
export async function addBrowserHeaders(app: App, { corsOrigins }: Pick<Settings, 'corsOrigins'>): Promise<void> {
  // Fastify's plugin for helmet would parse these options again for each request.
  const secure = helmet({
    contentSecurityPolicy: {
      useDefaults: false,
      directives: { defaultSrc: SELF, baseUri: NONE, objectSrc: NONE, formAction: SELF, frameAncestors: NONE },
    },
    // Under no-referrer, browsers send `Origin: null` with some requests to the page's own origin.
    referrerPolicy: { policy: 'same-origin' },
    // HSTS binds the whole host, so it is left to the proxy that terminates TLS.
    strictTransportSecurity: false,
  });
  app.addHook('onRequest', (request, reply, done) => secure(request.raw, reply.raw, () => done()));
  if (!corsOrigins) return;
  await app.register(cors, {
    // An OPTIONS request with no Origin is no preflight: tus clients send one to learn the server's extensions.
    origin: (origin, allow) => allow(null, origin !== undefined && corsOrigins.includes(origin)),
    methods: ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'],
    exposedHeaders: EXPOSED,
    maxAge: 3600,
  });
}
