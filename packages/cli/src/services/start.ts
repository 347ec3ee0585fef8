import { fileURLToPath } from 'node:url';
import { openJobs } from '@tallyline/jobs';
import { createServer, type Log, listen, type Phase, type Settings } from '@tallyline/runtime';
import { openStore } from '@tallyline/storage';
import { StartError } from './start-error.ts';

export type Role = 'ingest' | 'processor' | 'status';

export interface Started {
  url: string;
  /** What stops it, in order. */
  phases: Phase[];
}

/** Starts some of the services on one port. A process loads the code of only those that it runs. */
export async function startServices(roles: Role[], redisUrl: string, settings: Settings, log: Log): Promise<Started> {
  const store = await openStore(settings.store);
  // S3 or Redis may be down for a moment, which /readyz reports. A folder that cannot be written is a wrong setting.
  if (settings.store.kind === 'directory') {
    await store.ping().catch((error) => {
      throw new StartError(`DATA_DIR must be a folder that you can write to. ${(error.cause ?? error).message}`);
    });
  }
  const jobs = await openJobs({
    redisUrl,
    store,
    log,
    redisTimeoutMs: settings.redisTimeoutMs,
    recovery: settings.recovery === 'on',
  });
  const app = await createServer({
    settings,
    log,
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
    ],
  };
}
