import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, parseAllDocuments } from 'yaml';
import { ROOT } from '../../support/index.ts';

export const SERVICES = ['ingest', 'processor', 'status'];
export const OVERLAYS = ['dev', 'production'];

export const read = (path) => readFileSync(join(ROOT, path), 'utf8');

/** The stack as Compose itself resolves it, untouched by this shell's variables or a `.env` file. */
export function composeConfig(overrides = [], variables = {}) {
  const files = ['docker-compose.yml', ...overrides].flatMap((file) => ['--file', file]);
  const env = { PATH: process.env.PATH, ...variables };
  return parse(run('docker-compose', ['--env-file', 'tests/deploy/rig/empty.env', ...files, 'config'], env));
}

export function kustomize(overlay) {
  const text = run('kubectl', ['kustomize', `k8s/overlays/${overlay}`], process.env);
  const all = parseAllDocuments(text).map((document) => document.toJS());
  const ofKind = (...kinds) => all.filter(({ kind }) => kinds.includes(kind));
  const named = (kind, name) => ofKind(kind).find(({ metadata }) => metadata.name === name);
  return { all, ofKind, named };
}

/** What the Dockerfile's last stage declares. */
export function imageConfig() {
  const stage = read('Dockerfile')
    .replaceAll('\\\n', '')
    .split(/^FROM /m)
    .at(-1);
  const argumentOf = (instruction) => stage.match(new RegExp(`^${instruction} (.*)`, 'm'))[1];
  return {
    env: Object.fromEntries(
      argumentOf('ENV')
        .split(' ')
        .map((pair) => pair.split('=')),
    ),
    uid: Number.parseInt(argumentOf('USER'), 10),
    port: Number(argumentOf('EXPOSE')),
    entrypoint: JSON.parse(argumentOf('ENTRYPOINT')),
    healthcheck: JSON.parse(argumentOf('HEALTHCHECK').split(' CMD ')[1]),
  };
}

function run(program, args, env) {
  return execFileSync(program, args, { cwd: ROOT, env, encoding: 'utf8', stdio: 'pipe' });
}
