import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

export interface Visit {
  method: string;
  url: string;
  headers: IncomingHttpHeaders;
  body: Buffer;
  at: number;
}

/** A web server on loopback that lasts for one test and records each request. `count` is 1 for the first. */
export async function startSite(answer: (response: ServerResponse, visit: Visit, count: number) => unknown) {
  const visits: Visit[] = [];
  let connections = 0;
  const server = createServer(async (request, response) => {
    const body = await buffer(request).catch(() => undefined);
    if (!body) return;
    const { method = '', url = '', headers } = request;
    const visit = { method, url, headers, body, at: Date.now() };
    answer(response, visit, visits.push(visit));
  });
  server.on('connection', () => connections++);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close().closeAllConnections();
  });
  const { port } = server.address() as AddressInfo;
  return { url: `http://127.0.0.1:${port}`, host: `127.0.0.1:${port}`, port, visits, connections: () => connections };
}
