import { Counter, Histogram } from 'prom-client';
import type { App } from './app.ts';

/** nginx's status for a client that left before the reply. */
const CLIENT_LEFT = 499;

/** Counts and logs each request once, however it ends. Labels hold the route's pattern, so their number is bounded. */
export function observeRequests(app: App): void {
  const registers = [app.metrics];
  const requests = new Counter({
    name: 'tallyline_http_requests_total',
    help: 'Requests that have ended',
    labelNames: ['method', 'route', 'status'],
    registers,
  });
  const durations = new Histogram({
    name: 'tallyline_http_request_duration_seconds',
    help: 'The time from the headers of a request to the end of its reply',
    labelNames: ['method', 'route'],
    buckets: [0.005, 0.025, 0.1, 0.5, 2.5, 10, 60, 600],
    registers,
  });
  const refusals = new Counter({
    name: 'tallyline_refusals_total',
    help: 'Requests that got an error, by its code',
    labelNames: ['reason'],
    registers,
  });
  // A series that first appears at 1 has no increase for an alert to see.
  for (const reason of ['BUSY', 'QUEUE_FULL', 'RATE_LIMITED', 'UNAVAILABLE']) refusals.inc({ reason }, 0);

  app.addHook('onRequest', (request, reply, done) => {
    const began = performance.now();
    const { ip } = request;
    reply.raw.setHeader('x-request-id', request.id);
    reply.raw.once('close', () => {
      const { method, tenant, refusal } = request;
      const route = request.routeOptions.url ?? 'unknown';
      const status = reply.raw.headersSent ? reply.raw.statusCode : CLIENT_LEFT;
      const ms = performance.now() - began;
      requests.inc({ method, route, status });
      durations.observe({ method, route }, ms / 1000);
      if (refusal) refusals.inc({ reason: refusal });

      // The URL is left out: its query can hold a signature or a webhook's address.
      const jobId = request.jobId ?? (request.params as { id?: string } | undefined)?.id?.slice(0, 64);
      const line = { method, route, status, ms: Math.round(ms), code: refusal, tenant: tenant || undefined, jobId };
      request.log[route.startsWith('/api/') ? 'info' : 'debug']({ ...line, ip }, 'Request');
    });
    done();
  });
}
