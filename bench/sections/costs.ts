import { type Cluster, type Service, startCluster } from '../../tests/support/index.ts';
import { checkAndDelete, completed, upload } from '../caller.ts';
import { salesFile } from '../files.ts';
import { cpuTime } from '../measure.ts';
import { megabytes, ms, table } from '../report.ts';
import { smallJobRate } from '../small-job.ts';

const ROLES = ['ingest', 'processor', 'status'] as const;
const FILES = [
  ['narrow', 10e6],
  ['narrow', 100e6],
  ['wide', 2e6],
  ['wide', 20e6],
  ['many', 20e6],
] as const;
const SMALL_JOBS = 2000;

/** What each service takes, as separate processes on S3. The capacity model rests on these. */
export async function costs(): Promise<void> {
  const row = table('Peak memory, and CPU time for each GB', 'file', ...ROLES, 'upload', 'job');
  for (const [shape, rows] of FILES) {
    const file = await salesFile(shape, rows);
    const cluster = await startCluster();
    const [ingest, , status] = servicesOf(cluster) as [Service, Service, Service];
    const before = servicesOf(cluster).map(cpuTime);
    const start = performance.now();
    const id = await upload(ingest.url, file);
    const accepted = performance.now();
    const job = await completed(status.url, id);
    const times = [accepted - start, performance.now() - accepted];
    const cells = servicesOf(cluster).map((service, index) => {
      const perGigabyte = ((cpuTime(service) - (before[index] as number)) * 1e9) / file.bytes;
      return `${megabytes(service.peakResidentBytes)}, ${ms(perGigabyte)}`;
    });
    row(file.label, ...cells, ...times.map(ms));
    await checkAndDelete(status.url, job, file);
    await cluster.stop();
  }
}

export async function smallJobCosts(): Promise<void> {
  const row = table('CPU time for each job of 1 KB', ...ROLES, 'Redis', 'Redis commands', 'Redis memory');
  const cluster = await startCluster({ redisArgs: ['--appendonly', 'yes'] });
  const reading = async (): Promise<number[]> => {
    const info = await cluster.redis.command('INFO');
    const field = (name: string): number => Number(new RegExp(`^${name}:(.*)`, 'm').exec(info)?.[1]);
    const redis = [
      1000 * (field('used_cpu_sys') + field('used_cpu_user')),
      field('total_commands_processed'),
      field('used_memory'),
    ];
    return [...servicesOf(cluster).map(cpuTime), ...redis];
  };
  await smallJobRate(cluster.url, 50, 10);
  const before = await reading();
  await smallJobRate(cluster.url, 50, SMALL_JOBS / 50);
  const each = (await reading()).map((after, index) => (after - (before[index] as number)) / SMALL_JOBS);
  row(...each.slice(0, 4).map(ms), `${Math.round(each[4] as number)}`, `${Math.round(each[5] as number)} bytes`);
  await cluster.stop();
}

const servicesOf = (cluster: Cluster): Service[] => ROLES.map((role) => cluster[role][0] as Service);
