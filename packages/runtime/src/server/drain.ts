import { setMaxListeners } from 'node:events';
import { ApiError } from '@tallyline/contracts';
import type { App } from './app.ts';

/** The share of the shutdown deadline for requests to finish. The rest lets aborted requests clean up. */
const REQUESTS_SHARE = 0.8;

/** Graceful shutdown: `close()` refuses new API requests, waits for those in flight, and drops idle connections. */
export function drainOnClose(app: App, timeoutMs: number): void {
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  app.decorate('stopping', stopping.signal);

  let underWay = 0;
  app.addHook('onRequest', (request, reply, done) => {
    underWay++;
    reply.raw.once('close', () => underWay--);
    if (!stopping.signal.aborted || !request.url.startsWith('/api/')) return done();
    done(new ApiError('UNAVAILABLE', 'This replica is stopping. Try again shortly.'));
  });

  app.addHook('preClose', async () => {
    stopping.abort();
    const cutAt = performance.now() + timeoutMs * REQUESTS_SHARE;
    const sweep = setInterval(() => {
      if (underWay === 0 || performance.now() > cutAt) app.server.closeAllConnections();
    }, 50).unref();
    app.server.once('close', () => clearInterval(sweep));
  });
}
