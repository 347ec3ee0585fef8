import { Tallyline } from '@tallyline/client';
import { afterEach, expect, test } from 'vitest';
import { packedGiant } from '../support/greed.ts';
import { type Cluster, startCluster, until } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { startSite } from '../support/site.ts';
import { sales, TINY } from './scene.ts';

const trickle = (response) => {
  response.write('Department,Sales\n');
  const drops = setInterval(() => response.write('Toys,1\n'), 50);
  response.on('close', () => clearInterval(drops));
};

describeWith(['redis'], 'beside a greedy tenant', () => {
  let cluster: Cluster;
  afterEach(() => cluster?.stop());

  async function tenants(env) {
    const API_KEYS = 'greedy:greedy,modest:modest';
    cluster = await startCluster({ store: 'directory', env: { API_KEYS, PROCESSOR_THREADS: '1', ...env } });
    return ['greedy', 'modest'].map((apiKey) => new Tallyline({ url: cluster.url, apiKey }));
  }
  const times = (count, make) => Promise.all(Array.from({ length: count }, make));

  test("small archives of huge files leave the small lane, and hold up neither of another's jobs", async () => {
    const [greedy, modest] = await tenants({});
    const [giant, large] = [packedGiant(), await sales('narrow', 100_000)];
    await times(20, () => greedy.upload(giant));
    for (const { bytes } of [TINY, large]) await modest.wait(await modest.upload(bytes));
    const metrics = await (await fetch(`${cluster.status[0].url}/metrics`)).text();
    const waiting = Number(/tallyline_backlog\{queue="large",state="waiting"\} (\d+)/.exec(metrics)[1]);
    expect(waiting).toBeGreaterThan(10);
  });

  test("imports that hold every place do not hold up another's resumable upload", async () => {
    const site = await startSite(trickle);
    const [greedy, modest] = await tenants({ OUTBOUND_ALLOW_HOSTS: site.host, IMPORT_TRICKLE_MS: '3600000' });
    await times(10, () => greedy.importUrl(site.url));
    await until('eight imports to begin', () => site.visits.length === 8);
    const job = await modest.wait(await modest.upload(TINY.bytes, { resumable: true }));
    expect([job.metrics.totalExact, site.visits.length]).toEqual(['6.5', 8]);
  });

  test('an import fails if it trickles, or would pass the quota', async () => {
    const site = await startSite((response, { url }) =>
      url === '/slow' ? trickle(response) : response.end('x'.repeat(200_000)),
    );
    const env = { OUTBOUND_ALLOW_HOSTS: site.host, IMPORT_TRICKLE_MS: '1000', TENANT_MAX_STORED_BYTES: '100000' };
    const [greedy] = await tenants(env);
    const failureOf = async (path) =>
      (await greedy.wait(await greedy.importUrl(site.url + path)).catch((error) => error)).job;
    expect(await failureOf('/slow')).toMatchObject({
      errorCode: 'FETCH_FAILED',
      error: expect.stringContaining('less than 64 KiB in 1 s'),
    });
    expect(await failureOf('/large')).toMatchObject({ errorCode: 'QUOTA_EXCEEDED' });
  });
});
