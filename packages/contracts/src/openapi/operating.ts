import { Health, Readiness } from '../replies.ts';
import { ROUTES } from '../routes.ts';
import { EXAMPLES } from './examples.ts';
import { json, type Operation, reply, TEXT } from './parts.ts';

const operating = { tag: 'Operations', open: true, errors: [] } satisfies Partial<Operation>;

export const operatingOperations: Record<string, Operation> = {
  health: {
    ...ROUTES.health,
    ...operating,
    summary: 'Whether the process is alive',
    replies: { 200: reply('It is', json(Health, { status: 'ok' })) },
  },
  readiness: {
    ...ROUTES.readiness,
    ...operating,
    summary: 'Whether Redis and the object store answer',
    replies: {
      200: reply('Both do', json(Readiness, EXAMPLES.ready)),
      503: reply('One does not, or the service is stopping', json(Readiness, EXAMPLES.unready)),
    },
  },
  metrics: {
    ...ROUTES.metrics,
    ...operating,
    summary: 'Prometheus metrics',
    description: 'For the operator. The gateway and the Ingress do not pass it on.',
    replies: { 200: reply("This replica's metrics", { 'text/plain': { schema: TEXT } }) },
  },
};
