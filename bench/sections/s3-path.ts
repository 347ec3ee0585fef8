import { GetObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { type Cluster, type Service, startCluster, startProxy } from '../../tests/support/index.ts';
import { checkAndDelete, completed, report, upload } from '../caller.ts';
import { salesFile } from '../files.ts';
import { cpuTime, race, timed } from '../measure.ts';
import { ms, table, times } from '../report.ts';

const LATENCY_MS = 30;

/** What a processor adds to fetching a file from S3, and what a distant store adds to a job. */
export async function s3Path(): Promise<void> {
  const file = await salesFile('narrow', 20e6);
  const row = table(`A job on S3, ${file.label}`, 'what', 'figure', 'against', 'ratio');
  const cluster = await startCluster({ processor: 0 });
  const bucket = cluster.bucket as NonNullable<Cluster['bucket']>;
  const [ingest, status] = [cluster.ingest[0]?.url as string, cluster.status[0]?.url as string];
  // Each measured job is a report on this one upload, so the store holds the file once.
  const source = await upload(ingest, file);
  async function job(): Promise<number> {
    let id = '';
    const time = await timed(async () => {
      id = await report(ingest, source);
      await completed(status, id);
    });
    await checkAndDelete(status, await completed(status, id), file);
    return time;
  }

  const processor: Service = await cluster.add('processor');
  await completed(status, source);
  const { endpoint, region, credentials } = bucket.config;
  const client = new S3Client({
    endpoint,
    region,
    credentials,
    forcePathStyle: true,
    responseChecksumValidation: 'WHEN_REQUIRED',
  });
  let Key = '';
  for await (const { key, size } of bucket.store.list('jobs/')) if (size === file.bytes) Key = key;
  const cpu = await race({
    async ours() {
      const before = cpuTime(processor);
      await job();
      return cpuTime(processor) - before;
    },
    async fetching() {
      const before = process.cpuUsage();
      const { Body } = await client.send(new GetObjectCommand({ Bucket: bucket.name, Key }));
      for await (const _ of Body as AsyncIterable<Buffer>);
      const { user, system } = process.cpuUsage(before);
      return (user + system) / 1000;
    },
  });
  row(
    "the processor's CPU, against the SDK merely fetching the file",
    ms(cpu.ours),
    ms(cpu.fetching),
    times(cpu.ours / cpu.fetching),
  );
  client.destroy();
  await processor.stop();

  const proxy = await startProxy(bucket.endpoint);
  await cluster.add('processor', { S3_ENDPOINT: proxy.url });
  const withLatency = (latencyMs: number) => (): Promise<number> => {
    proxy.delayRequests(latencyMs);
    return job();
  };
  await job();
  const { near, far } = await race({ near: withLatency(0), far: withLatency(LATENCY_MS) });
  row(
    `the job with ${LATENCY_MS} ms added to each of the processor's requests, against none`,
    ms(far),
    ms(near),
    times(far / near),
  );
  await cluster.stop();
  await proxy.stop();
}
