import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ask } from '../../packages/cli/src/serve/redis/server.ts';
import { exampleResult, resultOf, uploadExample } from '../support/example.ts';
import { runTallyline, scratchFolder, startRedis, startServe, until } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';

const askRedis = (dataDir, command) => ask({ path: join(dataDir, 'redis/redis.sock') }, command);
const redisPid = async (dataDir) => Number(/process_id:(\d+)/.exec((await askRedis(dataDir, 'INFO')) ?? '')?.[1]);

describeWith(['local-redis'], 'tallyline serve', () => {
  test('prints commands that give the totals', async () => {
    const serve = await startServe();
    const script = await until('the welcome', () => /^ {2}job=[\s\S]*download.*/m.exec(serve.output)?.[0]);
    expect(execFileSync('sh', ['-c', script], { encoding: 'utf8', timeout: 45_000 })).toContain(exampleResult());
    expect(serve.process.stderr).toBe('');
    await serve.stop();
  });

  test('keeps its Redis private, persistent and free of eviction', async () => {
    const serve = await startServe();
    const info = await askRedis(serve.dataDir, 'INFO');
    for (const line of ['tcp_port:0', 'aof_enabled:1', 'maxmemory_policy:noeviction']) expect(info).toContain(line);
    expect(statSync(join(serve.dataDir, 'redis/redis.sock')).mode & 0o077).toBe(0);
    await serve.stop();
  });

  test.each([
    ['SIGINT', 0],
    ['SIGKILL', 'SIGKILL'],
  ] as const)('takes its Redis along on %s, and has its jobs and links at the next start', async (signal, ending) => {
    const serve = await startServe();
    const done = await uploadExample(serve.url);
    await resultOf(serve.url, done);
    const link = (await fetch(`${serve.url}/api/download/${done}`, { redirect: 'manual' })).headers.get('location');
    const justAccepted = await uploadExample(serve.url);

    expect(await serve.process.kill(signal)).toBe(ending);
    await until('Redis to end', async () => (await askRedis(serve.dataDir, 'PING')) === undefined);

    await serve.start();
    expect(await (await fetch(link)).text()).toBe(exampleResult());
    for (const id of [done, justAccepted]) expect(await resultOf(serve.url, id)).toBe(exampleResult());
    await serve.stop();
  });

  test('starts its Redis again when that is killed', async () => {
    const serve = await startServe();
    const first = await redisPid(serve.dataDir);
    process.kill(first, 'SIGKILL');
    await until('another Redis', async () => ![first, Number.NaN].includes(await redisPid(serve.dataDir)));
    const id = await until('an upload to be accepted', () => uploadExample(serve.url));
    expect(await resultOf(serve.url, id)).toBe(exampleResult());
    await serve.stop();
  });

  test('sets aside files that Redis cannot read, and restores the jobs from the store', async () => {
    const serve = await startServe();
    const id = await uploadExample(serve.url);
    await serve.stop();
    const folder = join(serve.dataDir, 'redis');
    const logs = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.aof'));
    for (const name of logs) writeFileSync(join(folder, name), 'not what Redis wrote\n'.repeat(9));

    await serve.start();
    expect(serve.output).toContain('Redis cannot read its files');
    expect(await resultOf(serve.url, id)).toBe(exampleResult());
    await serve.stop();
  });

  test('works in a folder too deep for a socket, and refuses a second serve there', async () => {
    const DATA_DIR = join(scratchFolder(), "Jo's sales data".repeat(8));
    mkdirSync(DATA_DIR);
    const serve = await startServe({ DATA_DIR });
    const second = await runTallyline(['serve'], { env: { DATA_DIR, PORT: '0' } });
    expect(second).toMatchObject({ code: 1, stderr: expect.stringContaining('Another "tallyline serve" is using') });
    expect(await resultOf(serve.url, await uploadExample(serve.url))).toBe(exampleResult());
    await serve.stop();
  });

  test('uses REDIS_URL when it is set', async () => {
    const redis = await startRedis();
    const serve = await startServe({ REDIS_URL: redis.url });
    expect(await resultOf(serve.url, await uploadExample(serve.url))).toBe(exampleResult());
    expect(existsSync(join(serve.dataDir, 'redis'))).toBe(false);
    expect(await serve.stop()).toBe(0);
    expect(await redis.command('DBSIZE')).not.toBe(':0\r\n');
  });
});
