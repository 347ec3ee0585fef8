import { type Readiness, ROUTES } from '@tallyline/contracts';
import { Gauge } from 'prom-client';
import type { App } from './app.ts';

/** By name, a call that resolves if the dependency can be used. */
export type Dependencies = Record<string, () => Promise<unknown>>;

const PROBE_TIMEOUT_MS = 2000;

/** Gives the reason why a dependency cannot be used, or `undefined` if it can. */
function probe(ping: () => Promise<unknown>): Promise<string | undefined> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, PROBE_TIMEOUT_MS, `No answer within ${PROBE_TIMEOUT_MS} ms`);
    ping()
      .then(
        () => resolve(undefined),
        (error: Error) => resolve(error.message),
      )
      .finally(() => clearTimeout(timer));
  });
}

export function addHealth(app: App, dependencies: Dependencies): void {
  // A reason can name hosts and buckets, so it goes to the log alone, once each time that it changes.
  const reasons = new Map<string, string | undefined>();
  async function stateOf(dependency: string, ping: () => Promise<unknown>): Promise<'up' | 'down'> {
    const reason = await probe(ping);
    if (reason !== reasons.get(dependency)) {
      if (reason === undefined) app.log.info({ dependency }, 'A dependency can be used again');
      else app.log.warn({ dependency, reason }, 'A dependency cannot be used');
    }
    reasons.set(dependency, reason);
    return reason === undefined ? 'up' : 'down';
  }

  // These routes need no key, so concurrent requests share one round of probes, to bound the load.
  let round: Promise<Readiness['dependencies']> | undefined;
  const probeAll = (): Promise<Readiness['dependencies']> => {
    round ??= Promise.all(Object.entries(dependencies).map(async ([name, ping]) => [name, await stateOf(name, ping)]))
      .then(Object.fromEntries)
      .finally(() => {
        round = undefined;
      });
    return round;
  };

  new Gauge({
    name: 'tallyline_dependency_up',
    help: '1 if the dependency can be used',
    labelNames: ['dependency'],
    registers: [app.metrics],
    async collect(): Promise<void> {
      for (const [dependency, state] of Object.entries(await probeAll())) this.set({ dependency }, +(state === 'up'));
    },
  });

  app.route({ ...ROUTES.health, handler: async () => ({ status: 'ok' as const }) });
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
