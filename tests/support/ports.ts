import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { type AddressInfo, createServer, type Server } from 'node:net';

export async function listen(server: Server, port = 0): Promise<number> {
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return (server.address() as AddressInfo).port;
}

/** From below the range that the system hands out, so that no connection takes it while its server restarts. */
export async function freePort(): Promise<number> {
  const server = createServer();
  const port = await listen(server, randomInt(10_000, 32_000)).catch(() => undefined);
  await new Promise((resolve) => server.close(resolve));
  return port ?? freePort();
}
