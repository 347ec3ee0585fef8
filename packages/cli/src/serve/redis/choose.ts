import type { Log } from '@tallyline/runtime';
import { StartError } from '../../services/start-error.ts';
import { noRedisAdvice } from './advice.ts';
import { canUnpackRedis, unpackedRedis } from './debian.ts';
import { dockerRecipe } from './docker.ts';
import type { Home } from './home.ts';
import { localRecipe } from './local.ts';
import { findOnPath, installedRedis } from './programs.ts';
import type { Recipe } from './server.ts';

/** The first Redis to be had: from the PATH, from the system's package, or from Docker. */
export async function chooseRecipe(home: Home, log: Log): Promise<Recipe> {
  const faults: string[] = [];
  const failed =
    (what: string) =>
    (error: Error & { stderr?: string }): undefined => {
      faults.push(`${what} failed: ${(error.stderr || error.message).trim().split('\n').at(-1)}`);
    };
  const fetching = (what: string) => (): void => log.info(`No Redis is installed. Fetching ${what}, this once`);

  let program = installedRedis();
  if (!program && canUnpackRedis()) {
    program = await unpackedRedis(fetching("the system's package into a cache")).catch(failed('Fetching its package'));
  }
  if (program) return localRecipe(program, home);

  const docker = findOnPath('docker');
  const recipe = docker && (await dockerRecipe(docker, home, fetching('its Docker image')).catch(failed('Docker')));
  if (recipe) return recipe;
  throw new StartError(noRedisAdvice(faults));
}
