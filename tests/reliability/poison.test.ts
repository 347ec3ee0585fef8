import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { launch, startCluster } from '../support/index.ts';
import { describeWith } from '../support/needs.ts';
import { isolated, TALLYLINE } from '../support/service.ts';
import { apiAt, metric, QUICK, TINY } from './scene.ts';

describeWith(['redis'], 'a job that crashes whatever runs it', () => {
  const poisoned = { NODE_OPTIONS: `--require ${JSON.stringify(join(import.meta.dirname, 'poison.cjs'))}` };

  async function queue(poison) {
    const cluster = await startCluster({ store: 'directory', processor: 0, env: { ...QUICK, JOB_MAX_TRIES: '3' } });
    onTestFinished(cluster.stop);
    const api = apiAt(cluster.url);
    const culprit = await api.upload({ bytes: `Department,Sales\n${poison},1\n` });
    const bystanders = await Promise.all([1, 2, 3].map(() => api.upload(TINY)));
    async function expectOnlyCulpritFailed() {
      const failure = {
        status: 'failed',
        errorCode: 'INTERNAL',
        error: expect.stringContaining('each of the 3 times'),
      };
      expect(await api.ended(culprit)).toMatchObject(failure);
      for (const id of bystanders) await api.expectTotals(id, TINY);
    }
    return { cluster, api, culprit, expectOnlyCulpritFailed };
  }

  test('fails after its tries when it ends its thread, and the processor goes on', async () => {
    const { cluster, api, culprit, expectOnlyCulpritFailed } = await queue('ends its thread');
    const processor = await cluster.add('processor', poisoned);
    await expectOnlyCulpritFailed();
    await api.expectTotals(await api.upload(TINY), TINY);
    expect(processor.logs.filter(({ jobId, msg }) => jobId === culprit && msg === 'Task crashed')).toHaveLength(3);
    expect(await metric(processor, 'jobs_total{outcome="failed",code="INTERNAL"}')).toBe(1);
  });

  test('fails after its tries when it ends the process, and takes no other job with it', async () => {
    const { cluster, expectOnlyCulpritFailed } = await queue('ends its process');
    // It may die before it is ready, so it is launched and not waited for.
    const start = () =>
      launch(process.execPath, [TALLYLINE, 'processor'], { env: isolated({ ...cluster.env, ...poisoned, PORT: '0' }) });
    for (let deaths = 0; deaths < 3; deaths++) expect(await start().exited).toBe('SIGKILL');
    await cluster.add('processor', poisoned);
    await expectOnlyCulpritFailed();
  }, 120_000);
});
