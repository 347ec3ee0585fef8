import { Tallyline } from '@tallyline/client';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { parse } from 'yaml';
import { type Cluster, freePort, startCluster, until } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { startSite } from '../support/site.ts';
import { kustomize, read } from './rig/files.ts';
import { startPrometheus } from './rig/prometheus.ts';
import { sales } from './rig/sales.ts';

const SOON = { timeout: 45_000, interval: 200 };
const panels = JSON.parse(read('deploy/grafana/dashboard.json')).panels;
const rules = parse(read('deploy/prometheus/alerts.yml')).groups.flatMap((group) => group.rules);

// These tests are steps of one deployment's life, and run in order.
describeWith(['redis', 's3', 'prometheus', 'kubectl'], 'under Prometheus', () => {
  let cluster: Cluster;
  let prometheus: Awaited<ReturnType<typeof startPrometheus>>;
  let client: Tallyline;
  let scalerQuery = '';
  let processorPort = 0;
  const ids = [];

  beforeAll(async () => {
    const { metadata, spec } = kustomize('production').named('ScaledObject', 'processor');
    scalerQuery = spec.triggers[0].metadata.query;
    const env = { SHARD_BYTES: '1MiB', PROCESSOR_THREADS: '1', OUTBOUND_ALLOW_HOSTS: '127.0.0.1' };
    cluster = await startCluster({ status: 2, processor: 0, proxied: true, env });
    client = new Tallyline({ url: cluster.url });
    processorPort = await freePort();
    const [ingest, status] = [cluster.ingest, cluster.status].map((replicas) => replicas.map(({ port }) => port));
    prometheus = await startPrometheus({ ingest, status, processor: [processorPort] }, metadata.namespace);
  });
  afterAll(() => Promise.all([prometheus?.stop(), cluster?.stop()]));

  const scaler = () => prometheus.values(scalerQuery);
  const raised = async () => (await prometheus.ask('alerts')).alerts.map(({ labels }) => labels);

  test('a service that is down raises its alert', async () => {
    await expect.poll(raised, SOON).toMatchObject([{ alertname: 'TallylineServiceDown', service: 'processor' }]);
  });

  test('the scaler counts each job once, in every lane and priority, and then its shards', async () => {
    await expect.poll(scaler, SOON).toEqual([0]);
    const site = await startSite((response) => response.end(sales(100).text()));
    for (const priority of ['high', 'normal', 'low'])
      ids.push(await client.upload(sales(100).text(), { options: { priority } }));
    ids.push(await client.upload(sales(20 * 2 ** 20).text()), await client.importUrl(site.url));
    await expect.poll(scaler, SOON).toEqual([5]);

    cluster.storeProxy.throttle(2e6);
    await cluster.add('processor', { PORT: String(processorPort) });
    await until('the shards to be counted', async () => (await scaler())[0] > 10);
    await until(
      'a running one to be counted',
      async () => (await prometheus.values('max(tallyline_backlog{state="active"})'))[0] > 0,
    );
    cluster.storeProxy.restore();

    await Promise.all(ids.map((id) => client.wait(id)));
    await expect.poll(scaler, SOON).toEqual([0]);
    await expect.poll(raised, SOON).toEqual([]);
  });

  test('every query of the dashboard has data under load', async () => {
    const queries = panels.flatMap(({ targets }) => targets.map(({ expr }) => expr));
    async function withoutData() {
      await client.wait(await client.upload(sales(1000).text()));
      await fetch(`${cluster.url}/api/analysis/unknown`);
      const answers = await Promise.all(
        queries.map((query) =>
          prometheus.values(query.replaceAll('$namespace', '.*').replaceAll('$__rate_interval', '1m')),
        ),
      );
      return queries.filter((_, index) => !answers[index].some(Number.isFinite));
    }
    await expect.poll(withoutData, SOON).toEqual([]);
  });

  test('every series that an alert reads exists, but for those of failed requests', async () => {
    const selectors = rules.flatMap(({ expr }) => expr.match(/\b(up|tallyline_\w+|process_\w+)(\{.*?\})?/g));
    for (const selector of selectors) {
      expect(await prometheus.values(selector.replace(/status[=!]~?"5\S\S"/g, 'status!=""')), selector).not.toEqual([]);
    }
  });

  test('the manual lists every metric with its labels, and no label holds an id or a path', async () => {
    await fetch(`${cluster.url}/no/such/path`);
    const series = await until('the stray request to be scraped', async () => {
      const all = await prometheus.ask('series', { 'match[]': '{__name__=~"tallyline_.*"}' });
      return all.some(({ route }) => route === 'unknown') && all;
    });
    const exposed = series.map(({ __name__, job, instance, namespace, service, le, ...labels }) =>
      [__name__.replace(/_(bucket|sum|count)$/, ''), ...Object.keys(labels).sort()].join(' '),
    );
    const documented = read('docs/operations.md')
      .match(/^\| `tallyline_.*?\|.*?\|/gm)
      .map((row) => row.match(/\w+/g).join(' '));
    // A completed job has no code, and Prometheus drops an empty label.
    expect(new Set(exposed.filter((each) => each !== 'tallyline_jobs_total outcome'))).toEqual(new Set(documented));
    for (const text of [...ids, 'no/such']) expect(JSON.stringify(series)).not.toContain(text);
  });

  test('without Redis its alert is raised, and the backlog is unknown, not zero', async () => {
    await cluster.redis.stop();
    await expect
      .poll(raised, SOON)
      .toContainEqual(expect.objectContaining({ alertname: 'TallylineDependencyDown', dependency: 'redis' }));
    await expect.poll(scaler, SOON).toEqual([]);
  });
});
