import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { StartError } from '../../services/start-error.ts';
import type { Home } from './home.ts';
import type { Program } from './programs.ts';
import { ask, LIFELINE, PERSISTENCE, type Recipe } from './server.ts';

/** Redis as a child process that opens no port: only the owner of the data folder can reach its socket. */
export async function localRecipe(redis: Program, home: Home): Promise<Recipe> {
  const path = join(home.sockets, 'redis.sock');
  await dismissLeftover(path);
  const listening = ['--port', '0', '--unixsocket', path, '--unixsocketperm', '600'];
  return {
    program: { path: '/bin/sh', env: redis.env },
    args: [...LIFELINE, redis.path, '--dir', home.data, ...listening, ...PERSISTENCE],
    url: path,
    address: { path },
  };
}

/** The Redis of a `serve` that was killed a moment ago may still be writing its last. */
async function dismissLeftover(path: string): Promise<void> {
  const deadline = Date.now() + 30_000;
  while ((await ask({ path }, 'SHUTDOWN')) !== undefined) {
    if (Date.now() > deadline) throw new StartError(`An earlier Redis still holds ${path}. Stop it and start again.`);
    await sleep(50);
  }
}
