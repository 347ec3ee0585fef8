import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'yaml';
import { ROOT } from './processes.ts';

const SOCKETS = [
  '/var/run/docker.sock',
  join(homedir(), '.docker/run/docker.sock'),
  join(process.env.XDG_RUNTIME_DIR ?? '/run', 'docker.sock'),
];

let answers: boolean | undefined;

/** Whether servers come from containers. `TEST_SERVERS=local` says no without asking Docker. */
export function useDocker(): boolean {
  answers ??=
    process.env.TEST_SERVERS !== 'local' &&
    Boolean(process.env.DOCKER_HOST || SOCKETS.some(existsSync)) &&
    spawnSync('docker', ['info'], { stdio: 'ignore', timeout: 10_000 }).status === 0;
  return answers;
}

/** Tests run the images that the Compose stack ships. */
export function composeService(name: string): { image: string; command: string[] } {
  return parse(readFileSync(join(ROOT, 'docker-compose.yml'), 'utf8'), { merge: true }).services[name];
}
