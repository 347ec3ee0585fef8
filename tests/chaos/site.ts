import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Job } from '@tallyline/contracts';
import { listen } from '../support/ports.ts';
import type { Order } from './orders.ts';
import type { Witness } from './witness.ts';

/** Keeps an import running for long enough that faults meet it. */
const HALFWAY_PAUSE_MS = 500;

export type Site = Awaited<ReturnType<typeof startSite>>;

/** The clients' own web server. It serves each order's file under its title, and takes webhooks. */
export async function startSite(orders: Order[], witness: Witness) {
  const notified = new Set<string>();
  const server = createServer(async (request, response) => {
    if (request.method === 'POST') {
      const job = (await json(request).catch(() => undefined)) as Job | undefined;
      if (job) {
        witness.saw(job, 0);
        notified.add(job.id);
      }
      return void response.end();
    }
    if (request.url === '/endless') return void response.write('Department,Sales\n');
    const { bytes } = orders.find(({ title }) => request.url === `/${title}`).makeFile();
    const half = bytes.length >> 1;
    response.writeHead(200, { 'content-length': bytes.length }).write(bytes.subarray(0, half));
    await sleep(HALFWAY_PAUSE_MS);
    response.end(bytes.subarray(half));
  });
  const host = `127.0.0.1:${await listen(server)}`;
  return { host, url: `http://${host}`, notified, stop: () => server.close().closeAllConnections() };
}
