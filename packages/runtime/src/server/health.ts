import { type Readiness, ROUTES } from '@tallyline/contracts';
import { Gauge } from 'prom-client';
import type { App } from './app.ts';

/** By name, a call that resolves if the dependency can be used. */
export type Dependencies = Record<string, () => Promise<unknown>>;

const PROBE_TIMEOUT_MS = 2000;

function probe(ping: () => Promise<unknown>): Promise<'up' | 'down'> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, PROBE_TIMEOUT_MS, 'down');
    ping()
      .then(
        () => resolve('up'),
        () => resolve('down'),
      )
      .finally(() => clearTimeout(timer));
  });
}

export function addHealth(app: App, dependencies: Dependencies): void {
  // These routes need no key, so callers that overlap share one round of probes.
  let round: Promise<Readiness['dependencies']> | undefined;
  const probeAll = (): Promise<Readiness['dependencies']> => {
    round ??= Promise.all(Object.entries(dependencies).map(async ([name, ping]) => [name, await probe(ping)]))
      .then(Object.fromEntries)
      .finally(() => {
        round = undefined;
      });
    return round;
  };

  new Gauge({
    name: 'tallyline_dependency_up',
    help: '1 if the dependency answers',
    labelNames: ['dependency'],
    registers: [app.metrics],
    async collect(): Promise<void> {
      for (const [dependency, state] of Object.entries(await probeAll())) this.set({ dependency }, +(state === 'up'));
    },
  });

  app.route({ ...ROUTES.health, handler: async () => ({ status: 'ok' }) });
  app.route({
    ...ROUTES.readiness,
    async handler(_request, reply): Promise<Readiness> {
      const states = await probeAll();
      const reachable = Object.values(states).includes('down') ? 'unavailable' : 'ready';
      const status = app.stopping.aborted ? 'stopping' : reachable;
      if (status !== 'ready') reply.code(503).header('retry-after', 1);
      return { status, dependencies: states };
    },
  });
  app.route({
    ...ROUTES.metrics,
    handler: async (_request, reply) => reply.type(app.metrics.contentType).send(await app.metrics.metrics()),
  });
}
