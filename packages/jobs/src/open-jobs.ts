import type { Jobs } from './jobs.ts';
import { openLedger } from './ledger.ts';
import { cancel } from './life/conclude.ts';
import { create, discard } from './life/create.ts';
import { findWithDelivery } from './life/find.ts';
import { list } from './life/list.ts';
import { downloadUrl, present } from './life/present.ts';
import { remove } from './life/remove.ts';
import { watch } from './life/watch.ts';
import { measureBacklog } from './redis/backlog.ts';
import { Channels } from './redis/channels.ts';
import { Connection } from './redis/connection.ts';
import { pagesOf } from './results/pages.ts';
import { type JobsConfig, REDIS_TIMEOUT_MS } from './settings.ts';
import { newJobId } from './stored/job-id.ts';
import { keyOf } from './stored/layout.ts';

/** Resolves even if Redis is down: calls are refused until it is up. It holds two connections, whatever the load. */
export async function openJobs(config: JobsConfig): Promise<Jobs> {
  const subscriber = new Connection(config.redisUrl, config.redisTimeoutMs ?? REDIS_TIMEOUT_MS);
  const channels = new Channels(subscriber);
  const [ledger] = await Promise.all([openLedger(config), subscriber.settled()]);
  const { store, connection, live, queues } = ledger;

  return {
    draft(tenant) {
      const job = { tenant, id: newJobId() };
      return { ...job, uploadKey: keyOf(job, 'upload') };
    },
    create: (draft, job) => create(ledger, draft, job),
    discard: (draft) => discard(ledger, draft),
    get: (job) => findWithDelivery(ledger, job),
    list: (tenant, query) => list(ledger, tenant, query),
    watch: (job, signal) => watch(ledger, channels, job, signal),
    cancel: (job) => cancel(ledger, job),
    delete: (job) => remove(ledger, job),
    present: (state, baseUrl) => present(store, state, baseUrl),
    downloadUrl: (state, part, baseUrl) => downloadUrl(store, state, part, baseUrl),
    ...pagesOf(store),
    knock: (tenant, windowMs) => live.knock(tenant, windowMs),
    backlog: () => measureBacklog(connection),
    queues: () => Object.values(queues.byName),
    ping: () => connection.ping(),
    async close() {
      channels.close();
      connection.redis.disconnect();
    },
  };
}
