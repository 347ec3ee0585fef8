import type { AddressInfo } from 'node:net';
import { SettingError, type Settings } from '../settings/read.ts';
import type { App } from './app.ts';

/** Starts to listen, and gives the address, such as `http://127.0.0.1:4000`. */
export async function listen(app: App, { host, port }: Pick<Settings, 'host' | 'port'>): Promise<string> {
  try {
    await app.listen({ host, port, backlog: 4096 });
  } catch (error) {
    const elsewhere = `HOST ${host} is not an address of this machine. Use 127.0.0.1, or 0.0.0.0 for all of them.`;
    const fixes: Record<string, string> = {
      EADDRINUSE: `PORT ${port} is in use. Stop what listens there, or set PORT to another.`,
      EACCES: `PORT ${port} is not open to this user. Set PORT to 1024 or above.`,
      EADDRNOTAVAIL: elsewhere,
      ENOTFOUND: elsewhere,
    };
    const fix = fixes[(error as NodeJS.ErrnoException).code ?? ''];
    throw fix ? new SettingError(fix, { cause: error }) : error;
  }
  return `http://${host.includes(':') ? `[${host}]` : host}:${(app.server.address() as AddressInfo).port}`;
}
