import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Home } from './home.ts';
import { LIFELINE, PERSISTENCE, type Recipe } from './server.ts';

const IMAGE = 'redis:8.10.3';

/** Redis in a container. A socket cannot cross Docker Desktop's virtual machine, so it has a loopback port and a password. */
export async function dockerRecipe(docker: string, home: Home, onFetch: () => void): Promise<Recipe> {
  const run = (timeout: number, ...args: string[]): Promise<{ stdout: string }> =>
    promisify(execFile)(docker, args, { timeout });
  const { stdout: engine } = await run(15_000, 'info');
  await run(15_000, 'image', 'inspect', IMAGE).catch(() => {
    onFetch();
    return run(600_000, 'pull', '--quiet', IMAGE);
  });
  const name = `tallyline-redis-${home.id}`;
  await run(30_000, 'rm', '--force', name).catch(() => {});

  const [port, password] = [await freePort(), randomBytes(24).toString('hex')];
  // In a file, since any user of the machine can read a command line.
  await writeFile(join(home.data, 'password.conf'), `requirepass ${password}\n`, { mode: 0o600 });
  // The files must stay ours. Under a rootless engine, the container's root is us already.
  const user = engine.includes('rootless') ? '0:0' : `${process.getuid?.()}:${process.getgid?.()}`;
  const container = [
    '--name',
    name,
    '--user',
    user,
    '--publish',
    `127.0.0.1:${port}:6379`,
    '--volume',
    `${home.data}:/data`,
  ];
  const redis = ['redis-server', '/data/password.conf', '--dir', '/data', ...PERSISTENCE];
  return {
    program: { path: docker },
    args: ['run', '--rm', '--interactive', ...container, '--entrypoint', 'sh', IMAGE, ...LIFELINE, ...redis],
    url: `redis://:${password}@127.0.0.1:${port}`,
    address: { host: '127.0.0.1', port },
    password,
  };
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}
