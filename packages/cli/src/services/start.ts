import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { openJobs } from '@tallyline/jobs';
import {
  createServer,
  type Log,
  listen,
  openTracer,
  type Phase,
  type Settings,
  weakSecretWarnings,
} from '@tallyline/runtime';
import { type ObjectStore, openStore, StoreUnsuitableError } from '@tallyline/storage';
import { StartError } from './start-error.ts';

export type Role = 'ingest' | 'processor' | 'status';

export interface Started {
  url: string;
  /** What stops it, in order. */
  phases: Phase[];
}

/** How long the start waits for a slow store's first answer. Writes still wait until it has been checked. */
const STORE_CHECK_MS = 2000;

/** Refuses a store that can never work. One that is down, full or denying access may recover, as /readyz reports. */
async function checkStore(store: ObjectStore, settings: Settings): Promise<void> {
  const check = store.ping().catch((error) => {
    if (error instanceof StoreUnsuitableError) throw new StartError(error.message);
    const { code, message } = error.cause ?? error;
    if (settings.store.kind === 'directory' && code !== 'ENOSPC' && code !== 'EDQUOT') {
      throw new StartError(`DATA_DIR must be a folder that you can write to. ${message}`);
    }
  });
  await Promise.race([check, sleep(STORE_CHECK_MS)]);
}

/** Starts some of the services on one port. A process loads the code of only those that it runs. */
export async function startServices(roles: Role[], redisUrl: string, settings: Settings, log: Log): Promise<Started> {
  for (const warning of weakSecretWarnings(settings)) log.warn(warning);
  const store = await openStore(settings.store);
  await checkStore(store, settings);
  const jobs = await openJobs({
    redisUrl,
    store,
    log,
    redisTimeoutMs: settings.redisTimeoutMs,
    recovery: settings.recovery === 'on',
  });
  const tracer = await openTracer(roles.length > 1 ? 'serve' : roles.join(), log);
  const app = await createServer({
    settings,
    log,
    tracer,
    dependencies: { redis: () => jobs.ping(), store: () => store.ping() },
  });

  if (roles.includes('ingest')) {
    const { ingest } = await import('@tallyline/ingest');
    await app.register(ingest, { settings, jobs, store });
  }
  if (roles.includes('status')) {
    const { status } = await import('@tallyline/status');
    const pageDirectory = fileURLToPath(new URL('./web/', import.meta.url));
    await app.register(status, { settings, jobs, store, pageDirectory });
  }
  const processor = roles.includes('processor')
    ? await (await import('@tallyline/processor')).startProcessor({
        settings,
        redisUrl,
        store,
        log,
        metrics: app.metrics,
        tracer,
      })
    : undefined;

  const url = await listen(app, settings).catch(async (error) => {
    await processor?.close();
    throw error;
  });
  return {
    url,
    phases: [
      { name: 'drain', run: () => Promise.all([app.close(), processor?.close()]) },
      { name: 'jobs', run: () => jobs.close() },
      { name: 'store', run: () => store.close() },
      { name: 'traces', run: () => tracer?.close() },
    ],
  };
}
