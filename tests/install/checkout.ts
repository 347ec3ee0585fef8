import { cpSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect } from 'vitest';
import { launch, ROOT, type Running, scratchFolder } from '../support/index.ts';

export const INSTALL_TIMEOUT_MS = 600_000;

const NOT_IN_A_CLONE = /^(\.git|node_modules|dist|generated|\.turbo|\.tallyline|\.env)$/;
// What `npm test` and the developer's own settings put in the environment must not reach a "fresh" machine.
const INHERITED = /^(PATH|HOME|TMPDIR|NODE_EXTRA_CA_CERTS|(https?|no)_proxy|npm_config_(registry|userconfig|cache))$/i;

/** The project's files as they are now, with nothing installed or built. */
export function bareCheckout(): string {
  const folder = join(scratchFolder(), 'my checkout');
  const filter = (path: string) => path === ROOT || !(NOT_IN_A_CLONE.test(basename(path)) || path.endsWith('bench'));
  cpSync(ROOT, folder, { recursive: true, filter });
  return folder;
}

/** Starts a shell command as from a terminal: a signal reaches all its processes. */
export function shell(command: string, cwd: string, more: Record<string, string> = {}): Running {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => INHERITED.test(name)));
  const PATH = env.PATH?.split(':')
    .filter((folder) => !folder.includes('node_modules/.bin'))
    .join(':');
  return launch('/bin/sh', ['-c', command], {
    cwd,
    detached: true,
    env: { ...env, PATH, npm_config_prefer_offline: 'true', ...more },
  });
}

export async function succeed(command: string, cwd: string): Promise<Running> {
  const run = shell(command, cwd);
  expect(await run.exited, `${command}\n${run.output}`).toBe(0);
  return run;
}

/** Waits for `serve` to greet, and gives its address and the commands that it printed. */
export async function welcomed(serve: Running): Promise<{ url: string; script: string }> {
  await serve.ready('serve to start', () => serve.stdout.includes('Ctrl-C'), INSTALL_TIMEOUT_MS);
  return { url: /running at (\S+)/.exec(serve.stdout)[1], script: /^ {2}job=[\s\S]*download.*/m.exec(serve.stdout)[0] };
}
