import { ingest } from '@tallyline/ingest';
import { openJobs } from '@tallyline/jobs';
import { createServer, listen, readSettings } from '@tallyline/runtime';
import { status } from '@tallyline/status';
import { openStore, readWhole } from '@tallyline/storage';
import { pino } from 'pino';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { scratchFolder, startRedis } from '../../support/index.ts';
import { Caller } from './caller.ts';

async function gather(items) {
  const gathered = [];
  for await (const item of items) gathered.push(item);
  return gathered;
}

/**
 * The ingest and status services in this process, on a real socket, Redis and store. There is no processor, so a job
 * stays pending until the test cancels it.
 */
async function startApi(env, { storeConfig, ...statusOptions }) {
  const settings = readSettings({ DATA_DIR: scratchFolder(), ...env });
  const logs = [];
  const log = pino({ level: 'debug' }, { write: (line) => logs.push(JSON.parse(line)) });
  const store = await openStore(storeConfig ?? settings.store);
  const jobs = await openJobs({ redisUrl: settings.redisUrl, redisTimeoutMs: settings.redisTimeoutMs, store, log });
  const dependencies = { redis: () => jobs.ping(), store: () => store.ping() };
  const app = await createServer({ settings, log, dependencies });
  const stop = async () => {
    await app.close();
    await jobs.close();
    store.close();
  };
  onTestFinished(() => {
    app.server.closeAllConnections();
    return stop();
  });

  const routes = [];
  app.addHook('onRoute', ({ method, url }) => {
    routes.push(...[method].flat().map((one) => ({ method: one, url })));
  });
  await app.register(ingest, { settings, jobs, store });
  await app.register(status, { settings, jobs, store, ...statusOptions });

  return Object.assign(new Caller(await listen(app, { host: '127.0.0.1', port: 0 })), {
    ...{ app, settings, store, logs, routes },
    /** Every object and unfinished write in the store. */
    stored: async () => [...(await gather(store.list(''))), ...(await gather(store.listUnfinished('')))],
    /** The bytes that a job's processor would read. */
    uploadOf: async (id) => readWhole(store, (await jobs.get({ tenant: 'default', id })).upload),
  });
}

/** Gives a suite a Redis, and its tests the way to start an API on it that ends with the test. */
export function useApi() {
  const suite = {
    redis: undefined,
    async start(env = {}, options = {}) {
      await suite.redis.command('FLUSHALL');
      return suite.replica(env, options);
    },
    replica: (env = {}, options = {}) => startApi({ REDIS_URL: suite.redis.url, ...env }, options),
  };
  beforeAll(async () => {
    suite.redis = await startRedis();
  });
  afterAll(() => suite.redis?.stop());
  return suite;
}
