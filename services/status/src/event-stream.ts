import { once } from 'node:events';
import type { OutgoingHttpHeaders } from 'node:http';
import type { FastifyReply } from 'fastify';

export interface EventStream {
  /** Resolves once the socket has drained, so that events do not pile up for a slow client. */
  send(data: unknown): Promise<void>;
  end(): void;
}

/** Turns a reply into server-sent events. `signal` must abort when the reply closes. */
export function openEventStream(reply: FastifyReply, heartbeatMs: number, signal: AbortSignal): EventStream {
  const { raw } = reply.hijack();
  raw.writeHead(200, {
    // Headers set by hooks, such as CORS, are on Fastify's reply and not yet on the raw response.
    ...(reply.getHeaders() as OutgoingHttpHeaders),
    'content-type': 'text/event-stream; charset=utf-8',
    'cache-control': 'no-cache, no-store, no-transform',
    'x-accel-buffering': 'no',
  });
  const heartbeat = setInterval(() => raw.writableNeedDrain || raw.write(':\n\n'), heartbeatMs);
  return {
    async send(data): Promise<void> {
      if (!raw.write(`data: ${JSON.stringify(data)}\n\n`)) await once(raw, 'drain', { signal });
    },
    end(): void {
      clearInterval(heartbeat);
      raw.end();
    },
  };
}
