import { JobError } from '@tallyline/contracts';
import { StoreDamagedError, StoreUnavailableError } from '@tallyline/storage';
import { expect, test } from 'vitest';
import { describeWith } from '../../../../tests/support/needs.ts';
import { until } from '../../../../tests/support/until.ts';
import { completed, gate, openRig, untilAborted } from '../testing/rig.ts';

describeWith(['redis'], 'running a task', () => {
  const failing = (errors) => {
    const runner = {
      calls: 0,
      runMain: async () => {
        const error = errors[runner.calls++];
        if (error) throw error;
        return completed();
      },
    };
    return runner;
  };

  test('a fault of the file fails the job at once, with its choices', async () => {
    const { submit, work, reaches, jobs } = await openRig();
    const choices = [{ option: 'sum', candidates: ['a', 'b'] }];
    const runner = failing([new JobError('COLUMN_AMBIGUOUS', 'Which?', choices)]);
    await work(runner);
    const job = await jobs.present(await reaches(await submit(), 'failed'), '');
    expect(job).toMatchObject({ errorCode: 'COLUMN_AMBIGUOUS', error: 'Which?', choices });
    expect(runner.calls).toBe(1);
  });

  test('an outage costs no try, and a crash costs one', async () => {
    const { submit, work, reaches } = await openRig();
    const outage = new StoreUnavailableError('down');
    const survivor = failing([outage, outage, new Error('crash'), outage]);
    const first = await work(survivor, { maxTries: 2 });
    await reaches(await submit(), 'completed');
    await first.stop(1000);

    const doomed = failing(Array(9).fill(new Error('crash')));
    await work(doomed, { maxTries: 2 });
    const { ending } = await reaches(await submit(), 'failed');
    expect(ending).toMatchObject({ errorCode: 'INTERNAL', error: expect.stringContaining('each of the 2 times') });
    expect(doomed.calls).toBe(2);
  });

  test('a flush between planning and queueing the shards is an outage, not a crash', async () => {
    const { submit, work, redis, logs } = await openRig({ recovery: false });
    await submit();
    await work({ runMain: () => redis.command('FLUSHALL').then(() => ({ checkpoint: 1, shards: [{ name: 'a' }] })) });
    const { message } = await until('the task to stop', () => logs.find(({ err, jobId }) => err && jobId));
    expect(message).toBe('Task postponed');
  });

  test('a late worker neither overwrites a cancel nor leaves its output', async () => {
    const { submit, work, reaches, jobs, store, keys, drained } = await openRig();
    const job = await submit();
    const { open, opened } = gate();
    const ended = [];
    await work({
      async runMain() {
        await opened;
        await store.put(`jobs/acme/${job.id}/late.result.csv`, 'late');
        return completed('late');
      },
      onEnded: (manifest) => ended.push(manifest),
    });
    await reaches(job, 'processing');
    await jobs.cancel(job);
    open();
    await drained();
    expect(await jobs.get(job)).toMatchObject({ status: 'cancelled' });
    expect((await keys('jobs/')).map((key) => key.split('/').at(-1))).toEqual([
      'ending.json',
      'manifest.json',
      'upload',
    ]);
    expect(ended).toEqual([]);
  });

  test.each(['remembers', 'has forgotten'])(
    'a late worker leaves nothing of a job whose deletion Redis %s',
    async (memory) => {
      const { submit, work, reaches, jobs, keys, redis } = await openRig({ recovery: false });
      const job = await submit();
      const { open, opened } = gate();
      const processor = await work({ runMain: () => opened.then(completed) });
      await reaches(job, 'processing');
      await jobs.delete(job);
      if (memory !== 'remembers') await redis.command('FLUSHALL');
      open();
      await processor.stop(30_000);
      expect(await keys()).toEqual([]);
      expect(await jobs.get(job)).toBeUndefined();
    },
  );

  test('a cancel does not undo an ending, and takes a waiting job out of its queue', async () => {
    const { submit, work, reaches, jobs } = await openRig();
    await jobs.cancel(await submit());
    expect((await jobs.backlog())[0].waiting).toBe(0);
    await work();
    const job = await submit();
    await reaches(job, 'completed');
    expect(await jobs.cancel(job)).toMatchObject({ status: 'completed' });
  });

  test('a timeout stops the work and keeps the progress', async () => {
    const { submit, work, reaches } = await openRig();
    await work({
      runMain(task) {
        task.report('all', 40);
        return untilAborted(task);
      },
    });
    const state = await reaches(await submit({ options: { timeoutMs: 1500 } }), 'failed');
    expect(state).toMatchObject({ progress: 40, ending: { errorCode: 'TIMEOUT' } });
  });

  test('a failed shard stops the others, fails the job and leaves no scratch', async () => {
    const { submit, work, reaches, drained, store, keys } = await openRig();
    const job = await submit();
    const { open, opened } = gate();
    const scanned = [];
    const runner = {
      runMain: async () => ({ checkpoint: 1, shards: ['slow', 'bad', 'unbegun'].map((name) => ({ name })) }),
      async runShard(task, _, { name }) {
        scanned.push(name);
        await store.put(`jobs/acme/${job.id}/scratch/${name}`, name);
        if (name === 'bad') throw await opened.then(() => new JobError('LIMIT_EXCEEDED', 'Too many'));
        open();
        await untilAborted(task);
      },
    };
    await work(runner, { concurrency: { small: 1, large: 2 } });
    expect((await reaches(job, 'failed')).ending.errorCode).toBe('LIMIT_EXCEEDED');
    await drained();
    expect(scanned).toEqual(['slow', 'bad']);
    await until('the scratch to go', async () => (await keys('jobs/')).length === 3);
  });

  test('a report whose source was deleted says so', async () => {
    const { submit, work, reaches, jobs } = await openRig();
    const source = await submit();
    const report = await submit({ input: { sourceJobId: source.id, kind: 'totals' } });
    await jobs.delete(source);
    await work(failing([new StoreDamagedError('upload', 'is missing')]));
    expect((await reaches(report, 'failed')).ending.errorCode).toBe('SOURCE_DELETED');
  });

  test('a stopping processor hands its task to another at no cost in tries', async () => {
    const { submit, work, reaches } = await openRig();
    const job = await submit();
    const first = await work({ runMain: untilAborted }, { maxTries: 1 });
    await reaches(job, 'processing');
    await first.stop(10);
    await work({}, { maxTries: 1 });
    expect(await reaches(job, 'completed')).toMatchObject({ progress: 100 });
  });

  test('an import is fetched once, even if Redis is emptied before the job runs', async () => {
    const { submit, work, reaches, redis } = await openRig();
    const seen = [];
    await work({
      importUpload: async (_, { url }) => seen.push(url) && { size: 7, charset: 'gbk' },
      async runMain(_, upload) {
        if (seen.push(upload.charset) > 2) return completed();
        await redis.command('FLUSHALL');
        throw new StoreUnavailableError('down');
      },
    });
    await reaches(await submit({ input: { origin: { kind: 'url', url: 'the url' } } }), 'completed');
    expect(seen.slice(0, 3)).toEqual(['the url', 'gbk', 'gbk']);
  });

  test('a webhook is retried until it is taken, and its attempts outlive Redis', async () => {
    const { submit, work, jobs, redis, keys } = await openRig();
    const job = await submit({ options: { callbackUrl: 'the url' } });
    await jobs.cancel(job);
    await redis.command('FLUSHALL');
    const attempts = [];
    await work({
      async sendWebhook({ attempt, job }) {
        if (attempts.push(`${attempt} ${job.status}`) < 3) throw new Error('Refused');
      },
    });
    await until('the debt to be cleared', async () => !(await keys()).some((key) => key.endsWith('.due')));
    expect(attempts).toEqual(['1 cancelled', '2 cancelled', '3 cancelled']);
    await redis.command('FLUSHALL');
    expect((await jobs.get(job)).delivery).toEqual({ state: 'delivered', attempts: 3 });
  });
});
