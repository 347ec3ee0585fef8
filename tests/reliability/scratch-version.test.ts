import { openJobs, startWorker } from '@tallyline/jobs';
import { expect, onTestFinished, test } from 'vitest';
import { SCRATCH_VERSION } from '../../services/processor/src/tasks/checkpoint.ts';
import { startCluster, until } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { apiAt, TINY } from './scene.ts';

describeWith(['redis'], 'a job whose shards another release planned', () => {
  /** Plays that release's processor until the job waits for its shard, then starts a real one. */
  async function plannedWith(version) {
    const cluster = await startCluster({ store: 'directory', processor: 0, env: { JOB_MAX_TRIES: '1' } });
    const log = { debug() {}, info() {}, warn() {}, error() {} };
    const config = { redisUrl: cluster.redis.url, store: cluster.store, log };
    const jobs = await openJobs(config);
    onTestFinished(() => jobs.close().then(cluster.stop));
    const [small, large] = jobs.queues();
    await large.pause();
    const api = apiAt(cluster.url);
    const id = await api.upload(TINY);
    const shards = [{ name: 'a', id: 0, scheduleName: 'unreadable', version }];
    const runMain = async () => ({ checkpoint: { scheduleName: 'unreadable', shards, version }, shards });
    const settings = { concurrency: { small: 1, large: 1 }, lockMs: 30_000, maxTries: 1, sweepIntervalMs: 3_600_000 };
    const other = await startWorker(config, settings, { runMain, async afterSweep() {} });
    await until('the job to wait for its shard', async () => (await small.getJobState(id)) === 'waiting-children');
    await other.stop(1000);
    await large.resume();
    return { api, id, processor: await cluster.add('processor') };
  }

  test('starts again if that release was earlier', async () => {
    const { api, id } = await plannedWith(SCRATCH_VERSION - 1);
    await api.expectTotals(id, TINY);
  });

  test('is left for it, at no cost in tries, if it is later', async () => {
    const { api, id, processor } = await plannedWith(SCRATCH_VERSION + 1);
    await until('three attempts', () => processor.logs.filter(({ msg }) => msg === 'Task postponed').length >= 3);
    expect(await api.job(id)).toMatchObject({ status: 'processing' });
  });
});
