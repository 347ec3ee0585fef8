import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, readFile, rename, rm, symlink } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { findOnPath, type Program } from './programs.ts';

const PACKAGE = 'redis-tools';
const APT_TIMEOUT_MS = 180_000;

export const canUnpackRedis = (): boolean => ['apt-get', 'dpkg'].every(findOnPath);

/** Redis from the system's own signed package, unpacked into the user's cache. Needs no root, and installs nothing. */
export async function unpackedRedis(onFetch?: () => void): Promise<Program> {
  const folder = await cacheFolder();
  if (!existsSync(folder)) {
    onFetch?.();
    await unpackInto(folder);
  }
  return programIn(folder);
}

/** One for each release, since a home folder can outlive the system's libraries. */
async function cacheFolder(): Promise<string> {
  const release = await readFile('/etc/os-release', 'utf8').catch(() => '');
  const field = (name: string): string => new RegExp(`^${name}="?([\\w.-]+)`, 'm').exec(release)?.[1] ?? 'unknown';
  const cache = process.env.XDG_CACHE_HOME || join(homedir(), '.cache');
  return join(cache, 'tallyline', `redis-${field('ID')}-${field('VERSION_CODENAME')}-${process.arch}`);
}

async function programIn(folder: string): Promise<Program> {
  const libraries = (await readdir(folder, { recursive: true })).filter((file) => /\.so(\.|$)/.test(file));
  const folders = new Set(libraries.map((file) => dirname(join(folder, file))));
  return { path: join(folder, 'redis-server'), env: { LD_LIBRARY_PATH: [...folders].join(':') } };
}

async function unpackInto(folder: string): Promise<void> {
  await mkdir(dirname(folder), { recursive: true });
  const work = await mkdtemp(`${folder}-`);
  const run = async (program: string, ...args: string[]): Promise<string> => {
    const options = { cwd: work, env: { ...process.env, LC_ALL: 'C' }, timeout: APT_TIMEOUT_MS };
    return (await promisify(execFile)(program, args, options)).stdout;
  };
  const settings = [`Dir::State::Lists=${work}/lists`, `Dir::Cache=${work}/cache`, 'Acquire::Languages=none'];
  const apt = (...args: string[]): Promise<string> =>
    run('apt-get', '-q', ...settings.flatMap((setting) => ['-o', setting]), ...args);
  try {
    await mkdir(join(work, 'lists/partial'), { recursive: true });
    await mkdir(join(work, 'cache/archives/partial'), { recursive: true });
    // One broken source fails the whole update, while the lists that matter may have arrived all the same.
    await apt('update').catch(() => {});
    // The libraries' names differ between releases, so apt is asked which of them this machine lacks.
    const plan = await apt('install', '--simulate', '--no-install-recommends', PACKAGE);
    const missing = plan.match(/(?<=^Inst )lib\S+/gm) ?? [];
    await apt('download', PACKAGE, ...missing);

    const root = join(work, 'root');
    for (const file of await readdir(work)) if (file.endsWith('.deb')) await run('dpkg', '-x', file, root);
    // One binary holds all of Redis's programs, and acts on the name that it is called by.
    await symlink('usr/bin/redis-check-rdb', join(root, 'redis-server'));
    const { path, env } = await programIn(root);
    await promisify(execFile)(path, ['--version'], { env });
    await rename(root, folder).catch((error) => {
      if (!existsSync(folder)) throw error;
    });
  } finally {
    await rm(work, { recursive: true, force: true });
  }
}
