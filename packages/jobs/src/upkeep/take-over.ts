import { batches } from '../batches.ts';
import type { Ledger } from '../ledger.ts';
import { reconcile } from '../life/learn.ts';
import { QUEUE_NAMES } from '../redis/lanes.ts';
import { forJob } from './restore.ts';

/**
 * Moves jobs and webhooks from the queues of earlier formats to this one's. A job of which a processor is running any
 * task stays where it is for now. One that moves leaves its shards and checkpoint behind, so its scan starts again.
 */
export async function takeOver(ledger: Ledger, signal: AbortSignal): Promise<void> {
  for (const earlier of ledger.queues.earlier) {
    for (const queue of QUEUE_NAMES) {
      for await (const jobs of batches(await earlier.jobsIn(queue), 32)) {
        signal.throwIfAborted();
        await Promise.all(
          jobs.map(async (job) => {
            if (!(await earlier.remove(queue, job))) return;
            if (queue === 'webhooks') await ledger.queues.addWebhook(job);
            else await forJob(ledger, job.id, () => reconcile(ledger, job));
          }),
        );
      }
    }
  }
}
