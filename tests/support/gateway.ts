import { createServer, request } from 'node:http';
import { pipeline } from 'node:stream';
import { listen } from './ports.ts';
import type { Service } from './service.ts';

/** One address before a cluster. Sends each request to the next live replica of the service that owns its path. */
export async function startGateway(replicas: { ingest: Service[]; status: Service[] }) {
  let turn = 0;
  const server = createServer({ requestTimeout: 0 }, (incoming, outgoing) => {
    const { method, url: path = '/', headers } = incoming;
    const live = replicas[/^\/api\/(upload|reports)/.test(path) ? 'ingest' : 'status'].filter(
      (one) => one.process.alive,
    );
    const target = live[turn++ % live.length];
    if (!target) return void outgoing.writeHead(502, { connection: 'close' }).end();

    const forwarded = request(target.url, { method, path, headers, agent: false }, (reply) => {
      outgoing.writeHead(reply.statusCode ?? 502, reply.headers).flushHeaders();
      pipeline(reply, outgoing, () => {});
    });
    forwarded.on('error', () => outgoing.headersSent || outgoing.writeHead(502, { connection: 'close' }).end());
    outgoing.on('close', () => forwarded.destroy());
    incoming.pipe(forwarded);
  });
  const url = `http://127.0.0.1:${await listen(server)}`;
  return { url, stop: () => server.close().closeAllConnections() };
}
