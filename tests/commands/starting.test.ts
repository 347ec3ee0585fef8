import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { EXAMPLE, exampleResult } from '../support/example.ts';
import { ROOT, runTallyline, scratchFolder, startRedis, startService } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { listen } from '../support/ports.ts';

const COMMANDS = ['serve', 'ingest', 'processor', 'status', 'sum', 'upload'];

test('--version is that of the package', async () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  expect((await runTallyline(['--version'])).stdout).toBe(`${version}\n`);
});

test.each(COMMANDS)('%s has --help, and docs/commands.md has each of its flags', async (command) => {
  const { code, stdout } = await runTallyline([command, '--help']);
  expect([code, stdout]).toEqual([0, expect.stringContaining(`Usage: tallyline ${command}`)]);
  const page = readFileSync(join(ROOT, 'docs/commands.md'), 'utf8');
  const flags = stdout.match(/(?<=^ {2}(-\w, )?)--[\w-]+/gm) ?? [];
  expect([`tallyline ${command}`, ...flags].filter((word) => !page.includes(word))).toEqual([]);
});

test('sum loads none of the services', async () => {
  const folder = scratchFolder();
  const log = join(folder, 'loaded');
  const hooks = `import { appendFileSync } from 'node:fs';
    export const load = (url, context, next) => (appendFileSync(${JSON.stringify(log)}, url + '\\n'), next(url, context));`;
  writeFileSync(join(folder, 'hooks.mjs'), hooks);
  writeFileSync(
    join(folder, 'spy.mjs'),
    "import { register } from 'node:module'; register('./hooks.mjs', import.meta.url);",
  );
  const { stdout } = await runTallyline(['sum', EXAMPLE], { env: { NODE_OPTIONS: `--import ${folder}/spy.mjs` } });
  expect(stdout).toBe(exampleResult());

  const files = readFileSync(log, 'utf8').match(/^file:.*/gm) ?? [];
  expect(files.length).toBeGreaterThan(1);
  expect(files.filter((url) => /FST_ERR|bullmq|ioredis|x-amz-/.test(readFileSync(new URL(url), 'utf8')))).toEqual([]);
});

describeWith(['redis'], 'a start', () => {
  const taken = createServer();
  let REDIS_URL: string;
  let port: number;
  beforeAll(async () => {
    REDIS_URL = (await startRedis()).url;
    port = await listen(taken);
  });
  afterAll(() => void taken.close());

  test.each([
    ['serve', () => ({ SHARD_BYTES: 'lots' }), /SHARD_BYTES must be .*"lots"/],
    ['processor', () => ({ REDIS_URL: undefined }), /REDIS_URL must be set/],
    ['status', () => ({ DATA_DIR: join(EXAMPLE, 'data') }), /DATA_DIR must be a folder/],
    ['serve', () => ({ DATA_DIR: join(EXAMPLE, 'data'), REDIS_URL: undefined }), /DATA_DIR must be a folder/],
    ['serve', () => ({ PORT: String(port) }), /PORT \d+ is in use/],
  ])('of %s stops at a bad setting, with its name and no stack (%#)', async (command, env, message) => {
    const { code, stderr } = await runTallyline([command], { env: { REDIS_URL, PORT: '0', ...env() } });
    expect([code, stderr]).toEqual([1, expect.stringMatching(message)]);
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  test.each(['ingest', 'processor', 'status'] as const)('of %s is quiet, and SIGTERM ends it well', async (role) => {
    const service = await startService(role, { REDIS_URL });
    expect([await service.stop(), service.process.stderr]).toEqual([0, '']);
  });
});
