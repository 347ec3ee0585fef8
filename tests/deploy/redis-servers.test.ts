import { expect, onTestFinished, test } from 'vitest';
import { Caller, refusal } from '../api/rig/caller.ts';
import { freePort, runTallyline, scratchFolder, startRedis, startService, until } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { read } from './rig/files.ts';

const [, ACL] = /^ACL SETUSER tallyline on >PASSWORD (.*)$/m.exec(read('docs/deployment.md'));

async function redisWith(...args: string[]) {
  const redis = await startRedis(args);
  onTestFinished(() => redis.stop());
  return redis;
}

async function serveOn(REDIS_URL: string) {
  const env = { REDIS_URL, DATA_DIR: scratchFolder() };
  const serve = await startService('serve', env, '/healthz');
  onTestFinished(async () => void (await serve.kill()));
  return { serve, api: new Caller(serve.url), doctor: () => runTallyline(['doctor'], { env }) };
}

async function expectUnusable({ serve, api, doctor }, words: RegExp) {
  expect(await api.get('/readyz')).toMatchObject({ status: 503, body: { dependencies: { redis: 'down' } } });
  expect(await api.upload()).toMatchObject(refusal(503, 'UNAVAILABLE'));
  await until('the log to name the cause', () => serve.logs.some(({ reason }) => words.test(reason)));
  expect(await doctor()).toMatchObject({ code: 1, stdout: expect.stringMatching(words) });
}

describeWith(['redis'], 'a Redis', () => {
  test.each([
    ['with the documented ACL', ACL, /^(?!.*warning)/s],
    ['that denies INFO', ACL.replace(' +info', ''), /warning.*\n.*INFO is denied/],
  ])('%s works, is restored after a flush, and lets the service stop', async (_, acl, report) => {
    const redis = await redisWith();
    expect(await redis.command('ACL', 'SETUSER', 'tallyline', 'on', '>hush', ...acl.split(' '))).toBe('+OK\r\n');
    const { serve, api, doctor } = await serveOn(redis.url.replace('//', '//tallyline:hush@'));
    expect((await api.ended(await api.idOf())).status).toBe('completed');

    const restores = () => serve.logs.filter(({ msg }) => msg === 'Redis is up to date with the store').length;
    const before = await until('the first restore', restores);
    await redis.command('FLUSHALL');
    await until('another restore', () => restores() > before);

    const { code, stdout } = await doctor();
    expect([code, stdout]).toEqual([0, expect.stringMatching(report)]);
    expect(stdout).not.toContain('hush');
    expect(await serve.stop()).toBe(0);
    expect(serve.process.stderr).toBe('');
  });

  test('that lacks the database is not used at all, so that database 0 is left alone', async () => {
    const redis = await redisWith('--databases', '1');
    const service = await serveOn(`${redis.url}/3`);
    await expectUnusable(service, /DB index is out of range\. Give REDIS_URL a database number/);
    expect(await redis.command('INFO', 'commandstats')).not.toMatch(/cmdstat_(eval|bzpop|set|subscribe)/);
    expect(await service.serve.stop()).toBe(0);
  });

  test('in cluster mode is not ready, and is not asked for tasks in a busy loop', async () => {
    const redis = await redisWith('--cluster-enabled', 'yes', '--cluster-port', String(await freePort()));
    await redis.command('CLUSTER', 'ADDSLOTSRANGE', '0', '16383');
    await until('the cluster', async () => (await redis.command('CLUSTER', 'INFO')).includes('cluster_state:ok'));
    const began = Date.now();
    const service = await serveOn(redis.url);
    await expectUnusable(service, /Redis Cluster is not supported/);
    const [, refused] = /CROSSSLOT:count=(\d+)/.exec(await redis.command('INFO', 'errorstats'));
    expect(Number(refused) / ((Date.now() - began) / 1000)).toBeLessThan(100);
    expect(await service.serve.stop()).toBe(0);
  });

  test('that is out of memory is not ready until it has room', async () => {
    const redis = await redisWith();
    const service = await serveOn(redis.url);
    const { api } = service;
    await redis.command('CONFIG', 'SET', 'maxmemory', '1');
    await expectUnusable(service, /out of memory\. Raise maxmemory/);
    await redis.command('CONFIG', 'SET', 'maxmemory', '0');
    expect((await api.get('/readyz')).status).toBe(200);
    expect((await api.ended(await api.idOf())).status).toBe('completed');
  });
});
