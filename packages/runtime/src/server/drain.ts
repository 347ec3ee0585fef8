import { setMaxListeners } from 'node:events';
import { ApiError } from '@tallyline/contracts';
import type { App } from './app.ts';

/** The share of the shutdown deadline that requests get. In the rest, those that were cut clean up after themselves. */
const REQUESTS_SHARE = 0.8;

/** Makes `close()` refuse new work, wait for requests under way, and not wait for connections that carry none. */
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
