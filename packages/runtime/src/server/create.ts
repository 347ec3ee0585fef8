import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import Fastify, { type FastifyBaseLogger, LogController } from 'fastify';
import { collectDefaultMetrics, Registry } from 'prom-client';
import type { Log } from '../log.ts';
import type { Settings } from '../settings/read.ts';
import type { Tracer } from '../tracing/tracer.ts';
import type { App } from './app.ts';
import { addBrowserHeaders } from './browser-headers.ts';
import { drainOnClose } from './drain.ts';
import { replyToErrors, sendError } from './errors.ts';
import { addHealth, type Dependencies } from './health.ts';
import { refuseMalformed } from './malformed.ts';
import { observeRequests } from './observe.ts';
import { closeQueuedReplies } from './pipelining.ts';
import { traceRequests } from './trace.ts';
import { spareUnreadBodies } from './unread-body.ts';
import { compileValidator } from './validate.ts';

interface ServerOptions {
  settings: Pick<Settings, 'trustProxy' | 'corsOrigins' | 'shutdownTimeoutMs'>;
  log: Log;
  dependencies: Dependencies;
  tracer?: Tracer;
}

/** A backstop for a peer that stops reading. There is no limit on a request's total time: it would end slow uploads. */
const SILENT_SOCKET_MS = 10 * 60_000;

function requestId({ headers }: IncomingMessage): string {
  const given = headers['x-request-id'];
  return typeof given === 'string' && /^[\w.-]{1,64}$/.test(given) ? given : randomUUID();
}

/** A server with `/healthz`, `/readyz` and `/metrics`, ready for a service's routes. It does not listen yet. */
export async function createServer({ settings, log, dependencies, tracer }: ServerOptions): Promise<App> {
  const { trustProxy } = settings;
  const app: App = Fastify({
    loggerInstance: log as FastifyBaseLogger,
    logController: new LogController({ disableRequestLogging: true, requestIdLogLabel: 'requestId' }),
    genReqId: requestId,
    trustProxy: typeof trustProxy === 'number' ? trustProxy > 0 && ((_, hop) => hop < trustProxy) : trustProxy,
    requestTimeout: 0,
    connectionTimeout: SILENT_SOCKET_MS,
    return503OnClosing: false,
    frameworkErrors: sendError,
    clientErrorHandler: refuseMalformed,
    routerOptions: { maxParamLength: 16_384 },
  });
  app.decorate('metrics', new Registry());
  app.decorateRequest('tenant', '');
  app.decorateRequest('token', undefined);
  app.decorateRequest('trace', undefined);
  app.decorateRequest('jobId', undefined);
  app.decorateRequest('refusal', undefined);
  collectDefaultMetrics({ register: app.metrics });

  app.setValidatorCompiler(compileValidator);
  // Reply schemas give types and documentation. Fastify's serializer would also drop or coerce what they do not name.
  app.setSerializerCompiler(() => (reply) => JSON.stringify(reply));
  closeQueuedReplies(app);
  observeRequests(app);
  if (tracer) traceRequests(app, tracer);
  await addBrowserHeaders(app, settings);
  drainOnClose(app, settings.shutdownTimeoutMs);
  spareUnreadBodies(app);
  replyToErrors(app);
  addHealth(app, dependencies);
  return app;
}
