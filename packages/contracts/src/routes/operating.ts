import { Health, Readiness } from '../replies.ts';
import { EXAMPLES } from './examples.ts';
import { json, TEXT } from './parts.ts';

const operating = { tag: 'Operations', needsNoKey: true };

export const operatingRoutes = {
  health: {
    method: 'GET',
    url: '/healthz',
    schema: {
      ...operating,
      summary: 'Whether the process is alive',
      response: { 200: json('It is', Health, { status: 'ok' }) },
    },
  },
  readiness: {
    method: 'GET',
    url: '/readyz',
    schema: {
      ...operating,
      summary: 'Whether Redis and the object store can be used',
      response: {
        200: json('Both can', Readiness, EXAMPLES.ready),
        503: json('One cannot, or the service is stopping', Readiness, EXAMPLES.unready),
      },
    },
  },
  metrics: {
    method: 'GET',
    url: '/metrics',
    schema: {
      ...operating,
      summary: 'Prometheus metrics',
      description: 'For the operator. The gateway and the Ingress do not pass it on.',
      response: { 200: { description: "This replica's metrics", content: { 'text/plain': { schema: TEXT } } } },
    },
  },
} as const;
