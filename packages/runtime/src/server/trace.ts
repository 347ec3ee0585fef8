import type { TraceContext, Tracer } from '../tracing/tracer.ts';
import type { App } from './app.ts';

/** Gives each API request a span, under the caller's `traceparent`, and sets `request.trace`. */
export function traceRequests(app: App, tracer: Tracer): void {
  app.addHook('onRequest', (request, reply, done) => {
    const { method, headers } = request;
    const route = request.routeOptions.url;
    if (!route?.startsWith('/api/')) return done();
    // The URL is left out, as it is from the log: its query can hold a signature or a webhook's address.
    const span = tracer.startSpan(`${method} ${route}`, {
      kind: 'server',
      parent: headers as TraceContext,
      attributes: { 'http.request.method': method, 'http.route': route, 'tallyline.request_id': request.id },
    });
    request.trace = span.context;
    reply.raw.once('close', () => {
      const status = reply.raw.headersSent ? reply.raw.statusCode : undefined;
      const attributes = {
        'http.response.status_code': status,
        'tallyline.tenant': request.tenant || undefined,
        'tallyline.job_id': request.jobId,
      };
      span.end(attributes, status && status >= 500 ? (request.refusal ?? String(status)) : undefined);
    });
    done();
  });
}
