import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { createBullBoard } from '@bull-board/api';
import { BullMQAdapter } from '@bull-board/api/bullMQAdapter';
import { FastifyAdapter } from '@bull-board/fastify';
import { ApiError } from '@tallyline/contracts';
import type { Jobs } from '@tallyline/jobs';
import { type App, keyring, sendError } from '@tallyline/runtime';

const PATH = '/admin/queues';
// The board's page sets a base and inline styles. Its web fonts, on another origin, stay blocked.
const POLICY = "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'";

/** Takes the key as a bearer token, or as the password of Basic auth, which is what a browser can prompt for. */
function keyIn(authorization = ''): string {
  const [, scheme = '', value = ''] = /^(\w+) +(.+)$/.exec(authorization) ?? [];
  if (scheme.toLowerCase() !== 'basic') return value;
  const pair = Buffer.from(value, 'base64').toString();
  return pair.slice(pair.indexOf(':') + 1);
}

/** Bull Board, read-only: a job retried or removed there would no longer match its record in the store. */
export async function queueBoard(app: App, jobs: Jobs, operatorKey: string): Promise<void> {
  const isOperator = keyring([{ tenant: 'operator', key: operatorKey }]);
  app.addHook('onRequest', async (request, reply) => {
    reply.header('content-security-policy', POLICY);
    if (isOperator(keyIn(request.headers.authorization))) return;
    reply.header('www-authenticate', 'Basic realm="Tallyline queues", charset="UTF-8"');
    // Sent, not thrown: the board's own error handler would make it a 500.
    sendError(new ApiError('UNAUTHORIZED', 'Give OPERATOR_KEY as the password.'), request, reply);
    return reply;
  });

  const serverAdapter = new FastifyAdapter().setBasePath(PATH);
  const uiBasePath = dirname(createRequire(import.meta.url).resolve('@bull-board/ui/package.json'));
  createBullBoard({
    serverAdapter,
    queues: jobs.queues().map((queue) => new BullMQAdapter(queue, { readOnlyMode: true })),
    options: { uiBasePath, uiConfig: { boardTitle: 'Tallyline', hideRedisDetails: true } },
  });
  await app.register(serverAdapter.registerPlugin(), { prefix: PATH });
}
