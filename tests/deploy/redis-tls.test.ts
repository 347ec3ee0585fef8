import { Tallyline } from '@tallyline/client';
import { beforeAll, expect, test } from 'vitest';
import { makeCertificate } from '../support/certificate.ts';
import { freePort, launch, scratchFolder, startCluster, startService, until } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { sales, totalsOf } from './rig/sales.ts';

const PASSWORD = 'p@ss/word:#1';

describeWith(['redis-server', 'openssl'], 'a Redis with a password, on TLS alone', () => {
  let certificate = '';
  let port = 0;
  const urlWith = (password) => `rediss://:${encodeURIComponent(password)}@127.0.0.1:${port}/3`;

  beforeAll(async () => {
    const { cert, key } = makeCertificate();
    [certificate, port] = [cert, await freePort()];
    const tls = ['--tls-port', `${port}`, '--tls-cert-file', cert, '--tls-key-file', key, '--tls-auth-clients', 'no'];
    const redis = launch('redis-server', ['--bind', '127.0.0.1', '--port', '0', ...tls, '--requirepass', PASSWORD], {
      cwd: scratchFolder(),
    });
    await redis.ready('Redis', () => redis.stdout.includes('Ready to accept'));
  });

  test('carries a job from upload to result', async ({ onTestFinished }) => {
    const env = { REDIS_URL: urlWith(PASSWORD), NODE_EXTRA_CA_CERTS: certificate, SHARD_BYTES: '256KiB' };
    const cluster = await startCluster({ store: 'directory', env });
    onTestFinished(cluster.stop);
    const client = new Tallyline({ url: cluster.url });
    const file = sales(1e6);
    expect(await totalsOf(client, await client.upload(file.text()))).toEqual(file.totals);
  });

  test.each([
    ['a wrong password', 'not-the-password', true, /WRONGPASS/],
    ['a certificate that is not trusted', PASSWORD, false, /self.signed certificate/],
  ])('%s leaves the service unready, and is named in its log', async (_, password, trusted, cause) => {
    const env = { REDIS_URL: urlWith(password), NODE_EXTRA_CA_CERTS: trusted ? certificate : undefined };
    const service = await startService('ingest', env, '/healthz');
    await until('the cause to be logged', () => cause.test(service.output));
    const reply = await fetch(`${service.url}/readyz`);
    expect([reply.status, (await reply.json()).dependencies]).toEqual([503, { redis: 'down', store: 'up' }]);
    for (const form of [password, encodeURIComponent(password)]) expect(service.output).not.toContain(form);
    await service.kill();
  });
});
