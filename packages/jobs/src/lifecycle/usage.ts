import type { Usage } from '@tallyline/contracts';
import { hasRun, isRestored } from '../redis/lease.ts';
import { readUsage } from '../redis/usage.ts';
import { bytesIn } from '../store/job-store.ts';
import { FILES, tenantFolder } from '../store/keys.ts';
import type { Context } from './context.ts';

/** From Redis's running totals, or, until those have been rebuilt after a loss, from a listing of the store. */
export async function usageOf({ connection, store }: Context, tenant: string): Promise<Usage> {
  const isRebuilt = await Promise.all([hasRun(connection, 'sweep'), isRestored(connection)]);
  if (isRebuilt.every(Boolean)) return readUsage(connection, tenant);
  const usage = { jobs: 0, pendingJobs: 0, storedBytes: 0 };
  for await (const { files } of store.folders(tenantFolder(tenant))) {
    if (!files.has(FILES.manifest)) continue;
    usage.jobs++;
    usage.pendingJobs += files.has(FILES.ending) ? 0 : 1;
    usage.storedBytes += bytesIn(files);
  }
  return usage;
}
