import { mkdir, readdir, rename } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '@tallyline/runtime';
import { StartError } from '../../services/start-error.ts';
import { noRedisAdvice } from './advice.ts';
import { chooseRecipe } from './choose.ts';
import { claimHome } from './home.ts';
import { RedisServer } from './server.ts';

export interface OwnRedis {
  url: string;
  stop(): Promise<void>;
}

const UNREADABLE =
  /Bad file format|Can't handle RDB|Error reading the RDB|Invalid AOF manifest|Unknown command '.*' reading|append log file .* doesn't exist/;

/** Starts a Redis on the data folder, and starts it again whenever it ends unasked. */
export async function startOwnRedis(dataDir: string, log: Log): Promise<OwnRedis> {
  if (process.platform === 'win32') throw new StartError(noRedisAdvice([]));
  const home = await claimHome(dataDir);
  const recipe = await chooseRecipe(home, log);

  let server = new RedisServer(recipe);
  if (!(await server.started()) && UNREADABLE.test(server.output)) {
    const keptIn = await setAside(home.data);
    log.warn({ keptIn }, 'Redis cannot read its files. It starts empty, and jobs are restored from the store');
    server = new RedisServer(recipe);
  }
  if (!(await server.started())) throw new StartError(`Redis did not start. It said:\n${server.output.trim()}`);

  let stopping = false;
  const supervise = async (): Promise<void> => {
    await server.ended;
    if (stopping) return;
    log.error({ output: server.output.slice(-300) }, 'Redis ended, and is started again');
    await sleep(500);
    if (stopping) return;
    server = new RedisServer(recipe);
    void supervise();
  };
  void supervise();

  return {
    url: recipe.url,
    async stop() {
      stopping = true;
      await server.stop();
      home.release();
    },
  };
}

/** Damaged files, or those of a newer Redis, cost nothing: the store is the record. */
async function setAside(data: string): Promise<string> {
  const folder = join(data, `unreadable-${Date.now()}`);
  await mkdir(folder);
  for (const name of await readdir(data)) {
    if (name.startsWith('appendonly')) await rename(join(data, name), join(folder, name));
  }
  return folder;
}
