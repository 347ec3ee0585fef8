// Brings a checkout to where it can run. It must work before anything is installed, so it imports only Node.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const ROOT = join(import.meta.dirname, '..');
export const TURBO = `"${join(ROOT, 'node_modules/.bin/turbo')}"`;
export const TURBO_ENV = { ...process.env, TURBO_TELEMETRY_DISABLED: '1', TURBO_NO_UPDATE_NOTIFIER: '1' };

const SOURCES = ['packages', 'services', 'scripts', 'examples', 'package.json', 'package-lock.json', 'tsconfig.json'];
const NOT_SOURCE = /^(node_modules|dist|generated|\..*)$|\.test\.tsx?$/;
const STAMP = join(ROOT, 'dist/.sources');

const read = (path) => (existsSync(path) ? readFileSync(path, 'utf8') : undefined);

function run(command) {
  // All of it goes to stderr: stdout belongs to whatever runs next, such as `npm pack --json`.
  const { status } = spawnSync(command, { cwd: ROOT, env: TURBO_ENV, shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

function isInstalled() {
  const packagesOf = (file) => JSON.parse(read(join(ROOT, file)) ?? '{}').packages;
  const installed = packagesOf('node_modules/.package-lock.json');
  if (!installed) return false;
  return Object.entries(packagesOf('package-lock.json'))
    .filter(([path, { optional }]) => path.includes('node_modules/') && !optional)
    .every(([path, { version }]) => path in installed && installed[path].version === version);
}

function fingerprint() {
  const hash = createHash('sha256');
  const add = (folder, keep) => {
    for (const entry of readdirSync(join(ROOT, folder), { withFileTypes: true })) {
      const path = join(folder, entry.name);
      if (!keep(entry.name)) continue;
      if (entry.isDirectory()) add(path, (name) => !NOT_SOURCE.test(name));
      else if (entry.isFile()) hash.update(path).update(readFileSync(join(ROOT, path)));
    }
  };
  add('', (name) => SOURCES.includes(name));
  return hash.digest('hex');
}

export function build() {
  const sources = fingerprint();
  run(`${TURBO} run bundle --output-logs=errors-only`);
  writeFileSync(STAMP, sources);
}

/** Installs and builds, each only if it is out of date. */
export function makeReady() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  if (major === 20 ? minor < 19 : major < 20) {
    console.error(`Tallyline needs Node 20.19 or later, and this is ${process.versions.node}.`);
    process.exit(1);
  }
  if (!isInstalled()) {
    console.error('Installing dependencies...');
    // No dependency needs its install script, and some would call for a compiler. The last two undo what an outer
    // npm may have put in the environment.
    run('npm ci --include=dev --ignore-scripts --no-audit --no-fund --global=false --dry-run=false');
  }
  if (read(STAMP) !== fingerprint()) {
    console.error('Building...');
    build();
  }
}
