import { once } from 'node:events';
import { openStore } from '@tallyline/storage';
import { onTestFinished } from 'vitest';
import { scratchFolder, startProxy, startRedis, until } from '../../../../tests/support/index.ts';
import { openJobs } from '../jobs.ts';
import { startWorker } from '../worker/worker.ts';

export const completed = (run = 'run') => ({
  outcome: {
    status: 'completed',
    output: { run, tableBytes: 0, parts: ['result'] },
    metrics: {},
    detected: {},
    warnings: [],
  },
});

export async function untilAborted({ signal }) {
  if (!signal.aborted) await once(signal, 'abort');
  throw signal.reason;
}

export function gate() {
  let open = () => {};
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  return { open, opened };
}

const SETTINGS = {
  concurrency: { small: 1, large: 1 },
  lockMs: 30_000,
  maxTries: 3,
  webhookRetryMs: 10,
  sweepIntervalMs: 3_600_000,
  sweepGraceMs: 3_600_000,
};

/** Jobs on a real Redis and a directory store of the test's own. The test plays the processor's part. */
export async function openRig({ redisArgs = [], ...overrides } = {}) {
  const redis = await startRedis(redisArgs);
  const proxy = await startProxy(redis.url);
  const store = await openStore({ kind: 'directory', path: scratchFolder() });
  const logs = [];
  const line = (fields, message) => logs.push({ ...fields, message });
  const log = { debug: line, info: line, warn: line, error: line };
  const config = { redisUrl: proxy.url, store, log, redisTimeoutMs: 20_000, ...overrides };
  const jobs = await openJobs(config);
  const works = [];
  onTestFinished(async () => {
    await Promise.all([jobs.close(), ...works.map((work) => work.stop(0))]);
    await Promise.all([proxy.stop(), redis.stop()]);
  });

  async function submit({ tenant = 'acme', size = 5, ...job } = {}) {
    const draft = jobs.draft(tenant);
    if (!job.input) await store.put(draft.uploadKey, 'a,b\n1');
    const request = { input: { size }, options: {}, requestId: 'request', baseUrl: 'http://localhost', ...job };
    return { tenant, id: (await jobs.create(draft, request)).id };
  }

  async function work(runner = {}, settings = {}) {
    const idle = { runMain: async () => completed(), onEnded() {}, async afterSweep() {} };
    works.push(await startWorker(config, { ...SETTINGS, ...settings }, { ...idle, ...runner }));
    return works.at(-1);
  }

  async function keys(prefix = '') {
    const found = [];
    for await (const { key } of store.list(prefix)) found.push(key);
    return found;
  }

  const reaches = (job, status) =>
    until(`the job to be ${status}`, async () => {
      const state = await jobs.get(job);
      return state?.status === status && state;
    });
  const drained = () =>
    until('the queues to empty', async () =>
      (await jobs.backlog()).every(({ waiting, active, delayed }) => waiting + active + delayed === 0),
    );

  return { redis, proxy, store, jobs, logs, submit, work, keys, reaches, drained };
}
