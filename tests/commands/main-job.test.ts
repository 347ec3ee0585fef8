import { afterAll, beforeAll, expect, test } from 'vitest';
import { type Cluster, startCluster } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';

const file = (pairs: number) => `Department Name,Number of Sales\n${'Books,0.10\nToys,3.01\n'.repeat(pairs)}`;
const result = (pairs: number) =>
  `Department Name,Total Number of Sales\nBooks,${pairs / 10}\nToys,${(pairs * 301) / 100}\n`;

describeWith(['redis', 's3'], 'ingest, two processors and status, as separate processes on Redis and S3', () => {
  let cluster: Cluster;
  beforeAll(async () => {
    cluster = await startCluster({ processor: 2, env: { API_KEYS: 'shop:a-key-for-this-test-only' } });
  });
  afterAll(() => cluster?.stop());

  async function runJob(pairs: number) {
    const headers = { authorization: 'Bearer a-key-for-this-test-only' };
    const body = new FormData();
    body.set('file', new Blob([file(pairs)]), 'sales.csv');
    const accepted = await fetch(`${cluster.ingest[0].url}/api/upload`, { method: 'POST', headers, body });
    expect(accepted.status).toBe(202);

    const stream = await fetch(`${cluster.status[0].url}/api/status/${(await accepted.json()).jobId}`, { headers });
    expect(stream.headers.get('content-type')).toContain('text/event-stream');
    const states = (await stream.text()).match(/(?<=^data: ?)\{.*/gm).map((data) => JSON.parse(data));
    const progress = states.map((state) => state.progress);
    expect(progress).toEqual(progress.toSorted((a, b) => a - b));
    expect(states.at(-1)).toMatchObject({ status: 'completed', progress: 100, metrics: { rowsCounted: 2 * pairs } });

    const { downloadUrl } = states.at(-1);
    expect(new URL(downloadUrl).origin).toBe(cluster.bucket.endpoint);
    expect(await (await fetch(downloadUrl)).text()).toBe(result(pairs));
  }

  test('take a file of several parts from upload to a download that needs no credentials', () => runJob(600_000));

  test('share the work between the processors', async () => {
    await Promise.all(Array.from({ length: 24 }, (_, index) => runJob(5000 + index)));
    const completed = () =>
      cluster.processor.map(({ logs }) => logs.filter(({ msg }) => msg === 'Job completed').length);
    await expect.poll(() => Math.min(...completed()), { timeout: 10_000 }).toBeGreaterThan(0);
  });
});
