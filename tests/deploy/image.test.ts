import { spawnSync } from 'node:child_process';
import { chmodSync, copyFileSync, cpSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Tallyline } from '@tallyline/client';
import { beforeAll, expect, test } from 'vitest';
import { createBucket, freePort, launch, ROOT, type Running, scratchFolder, startRedis } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { isolated } from '../support/service.ts';
import { imageConfig, kustomize, read, SERVICES } from './rig/files.ts';
import { sales, totalsOf } from './rig/sales.ts';

const image = imageConfig();
const user = process.getuid() === 0 ? { uid: image.uid, gid: image.uid } : {};

/** This Node may lie where only its owner can reach it. A copy is the last resort, as it may need libraries beside it. */
function nodeForUser(folder) {
  if (spawnSync(process.execPath, ['--version'], user).status === 0) return process.execPath;
  copyFileSync(process.execPath, join(folder, 'node'));
  return join(folder, 'node');
}

/** A copy of what .dockerignore lets into the build. */
function buildContext() {
  const folder = scratchFolder();
  const rules = read('.dockerignore');
  const leftOut = rules.match(/(?<=^\*\*\/).+/gm);
  const filter = (path) => !leftOut.includes(basename(path));
  for (const name of rules.match(/(?<=^!).+/gm))
    cpSync(join(ROOT, name), join(folder, name), { recursive: true, filter });
  return folder;
}

describeWith(['redis', 's3', 'kubectl'], "the output of the image's build", () => {
  const running: Record<string, { url: string; env: object; process: Running }> = {};
  let app = '';
  let node = '';

  /** As in the container: the image's user, who can write nowhere in the app's folder and has no home. */
  function inImage([program, ...args], env) {
    expect(program).toBe('node');
    return launch(node, args, {
      cwd: app,
      env: isolated({ ...image.env, ...env, PATH: '', HOME: '/nonexistent' }),
      ...user,
    });
  }

  beforeAll(async () => {
    const root = scratchFolder();
    chmodSync(root, 0o755);
    [app, node] = [join(root, 'app'), nodeForUser(root)];

    const context = buildContext();
    const [, shell, script] = /^RUN .*(sh) (\S+) \/app$/m.exec(read('Dockerfile'));
    const env = Object.fromEntries(
      Object.entries(process.env).filter(([name]) => !/^(NODE_ENV|VITEST|npm_(?!config_(registry|cache)))/.test(name)),
    );
    const build = launch(shell, [script, app], { cwd: context, env });
    expect(await build.exited, build.output).toBe(0);
    rmSync(context, { recursive: true });

    const [redis, bucket] = await Promise.all([startRedis(), createBucket()]);
    const shared = { ...bucket.env, REDIS_URL: redis.url, HOST: '127.0.0.1', OPERATOR_KEY: 'operator' };
    await Promise.all(
      SERVICES.map(async (name) => {
        const env = { ...shared, PORT: String(await freePort()) };
        const url = `http://127.0.0.1:${env.PORT}`;
        running[name] = { url, env, process: inImage([...image.entrypoint, name], env) };
        await running[name].process.ready(name, async () => (await fetch(`${url}/readyz`)).ok);
      }),
    );
  }, 600_000);

  test('holds the bundle and its production dependencies, and nothing else', () => {
    expect(readdirSync(app).sort()).toEqual(['LICENSE', 'dist', 'node_modules', 'package.json']);
    const { packages } = JSON.parse(read('package-lock.json'));
    const installed = Object.keys(packages).filter((path) => path && existsSync(join(app, path)));
    const wanted = Object.keys(packages[''].dependencies).map((name) => `node_modules/${name}`);
    expect(installed).toEqual(expect.arrayContaining(wanted));
    const isForBuilding = ({ dev, devOptional, link }) => dev || devOptional || link;
    expect(installed.filter((path) => isForBuilding(packages[path]))).toEqual([]);
    expect(installed).not.toContain('node_modules/typescript');
  });

  test('runs a job, as a user other than root', async () => {
    expect(image.uid).toBeGreaterThan(0);
    const file = sales(1e6);
    const id = await new Tallyline({ url: running.ingest.url }).upload(file.text());
    expect(await totalsOf(new Tallyline({ url: running.status.url }), id)).toEqual(file.totals);
  });

  test.each(['/', '/docs', '/admin/queues'])('serves %s with its scripts', async (path) => {
    const headers = { authorization: `Basic ${btoa('operator:operator')}` };
    const reply = await fetch(running.status.url + path, { headers });
    const page = await reply.text();
    const base = new URL(/<base href="([^"]+)"/.exec(page)?.[1] ?? '', reply.url);
    const script = await fetch(new URL(/<script[^>]* src="([^"]+)"/.exec(page)[1], base), { headers });
    expect([script.status, script.headers.get('content-type')]).toEqual([200, expect.stringContaining('javascript')]);
  });

  test.each(SERVICES)("%s answers the manifests' probes", async (name) => {
    const cluster = kustomize('production');
    const [{ startupProbe, livenessProbe, readinessProbe }] = cluster.named('Deployment', name).spec.template.spec
      .containers;
    const probes = [startupProbe, livenessProbe, readinessProbe].map(({ httpGet }) => httpGet);
    for (const { path, port } of [...probes, ...cluster.named('PodMonitor', 'tallyline').spec.podMetricsEndpoints]) {
      expect([port, (await fetch(running[name].url + path)).status], path).toEqual(['http', 200]);
    }
  });

  test.each(SERVICES)("%s passes the image's health check until SIGTERM ends it cleanly", async (name) => {
    const { env, process: service } = running[name];
    expect(await inImage(image.healthcheck, env).exited).toBe(0);
    expect(await service.kill('SIGTERM'), service.output).toBe(0);
    expect(await inImage(image.healthcheck, env).exited).toBe(1);
    expect(service.stderr).toBe('');
  });
});
