import { type Cluster, startCluster, startProxy } from '../../tests/support/index.ts';
import { checkAndDelete, completed, upload } from '../caller.ts';
import { type SalesFile, salesFile } from '../files.ts';
import { race } from '../measure.ts';
import { megabytes, ms, table, times } from '../report.ts';

const BYTES_PER_SECOND = 12.5e6;

/** Two cores cannot show four processors computing, so each is held to the same bandwidth instead. */
export async function processors(): Promise<void> {
  const file = await salesFile('narrow', 10e6);
  const shardBytes = Math.ceil(file.bytes / 16);
  const title = `One sharded job, ${file.label}, in shards of ${megabytes(shardBytes)}, at ${BYTES_PER_SECOND / 1e6} MB/s a processor`;
  const row = table(title, 'four processors', 'one', 'ratio');
  const [one, four] = [await onProcessors(1, file, shardBytes), await onProcessors(4, file, shardBytes)];
  row(ms(four), ms(one), times(one / four));
}

async function onProcessors(count: number, file: SalesFile, shardBytes: number): Promise<number> {
  const cluster: Cluster = await startCluster({
    processor: 0,
    env: { SHARD_BYTES: `${shardBytes}`, PROCESSOR_THREADS: '1' },
  });
  const proxies = await Promise.all(
    Array.from({ length: count }, () => startProxy(cluster.bucket?.endpoint as string)),
  );
  for (const proxy of proxies) {
    proxy.throttle(BYTES_PER_SECOND);
    await cluster.add('processor', { S3_ENDPOINT: proxy.url });
  }
  const [ingest, status] = [cluster.ingest[0]?.url as string, cluster.status[0]?.url as string];
  const { time } = await race({
    async time() {
      const id = await upload(ingest, file);
      const accepted = performance.now();
      const job = await completed(status, id);
      const taken = performance.now() - accepted;
      await checkAndDelete(status, job, file);
      return taken;
    },
  });
  await cluster.stop();
  await Promise.all(proxies.map((proxy) => proxy.stop()));
  return time;
}
