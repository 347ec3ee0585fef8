import { createBucket, freePort, startRedis, startService } from '../../support/index.ts';
import { startDns } from './dns.ts';
import { composeConfig } from './files.ts';
import { startNginx } from './nginx.ts';

export const STACK_NEEDS = ['redis', 's3', 'nginx', 'docker-compose'];

/**
 * docker-compose.yml without containers. As on Compose's network, all replicas share a port and each has an address
 * of its own, here on loopback, which the gateway learns from DNS. `variables` are what a `.env` file would hold.
 */
export async function startStack(counts, variables = {}) {
  const [port, servicePort] = [await freePort(), await freePort()];
  const url = `http://127.0.0.1:${port}`;
  const { services } = composeConfig([], { PUBLIC_URL: url, ...variables });
  const [redis, bucket] = await Promise.all([startRedis(services.redis.command.slice(1)), createBucket()]);

  const replicas = { ingest: [], processor: [], status: [] };
  const everStarted = [];
  const dns = await startDns((name) =>
    name === 'store' ? [new URL(bucket.endpoint).hostname] : replicas[name].map(({ env }) => env.HOST),
  );
  const gateway = await startNginx({ port, dns: dns.address, servicePort, bucket });

  let lastHost = 1;
  async function add(role) {
    const declared = Object.entries(services[role].environment).filter(([, value]) => value !== null);
    const address = { HOST: `127.0.1.${++lastHost}`, PORT: String(servicePort) };
    const env = { ...Object.fromEntries(declared), ...bucket.env, REDIS_URL: redis.url, ...address };
    const replica = await startService(role, env);
    replicas[role].push(replica);
    everStarted.push(replica);
  }

  /** Stops the oldest replica, and gives its exit code. Like a container, it stays in DNS until it has ended. */
  async function remove(role) {
    const code = await replicas[role][0].stop();
    replicas[role].shift();
    return code;
  }

  async function stop() {
    await Promise.all([gateway.stop(), ...everStarted.map((replica) => replica.kill())]);
    dns.stop();
    bucket.store.close();
    await redis.stop();
  }

  await Promise.all(Object.entries(counts).flatMap(([role, count]) => Array.from({ length: count }, () => add(role))));
  return { url, bucket, gateway, replicas, add, remove, stop, logs: () => everStarted.flatMap(({ logs }) => logs) };
}
