import { present } from '../jobs.ts';
import { publishEnding } from '../lifecycle/transitions.ts';
import type { Delivery, JobRef, JobState } from '../records.ts';
import type { BullJob } from '../redis/queues.ts';
import { keyOf } from '../store/keys.ts';
import { backOff, type Disposition, type WorkerContext } from './runner.ts';

/** With a first wait of a second, doubled up to an hour, the last attempt comes about a day after the first. */
const MOST_ATTEMPTS = 36;
const LONGEST_WAIT_MS = 60 * 60_000;

/** Makes one attempt to deliver a webhook. Attempts are counted in the store, so they outlive Redis. Never throws. */
export function runWebhookTask(worker: WorkerContext, { data, attemptsStarted }: BullJob): Promise<Disposition> {
  return deliver(worker, data).catch((error) => {
    if (worker.shutdown.aborted) return 'handBack';
    worker.log.warn({ jobId: data.id, err: error }, 'Webhook postponed');
    return backOff(attemptsStarted);
  });
}

async function deliver(worker: WorkerContext, job: JobRef): Promise<Disposition> {
  const { store, settings } = worker;
  const [state, last] = await Promise.all([store.read(job), store.readDelivery(job)]);
  const url = state?.manifest.options.callbackUrl;
  if (!state?.ending || !url) return 'done';

  if (!last || last.state === 'pending') {
    // The ending may not be in Redis yet, and a receiver that asks for the job at once must find it ended.
    if (!last && !(await publishEnding(worker, state))) return 'done';
    const delivery = await send(worker, { ...state, delivery: last }, url, (last?.attempts ?? 0) + 1);
    await store.putDelivery(job, delivery);
    // If the job was deleted during the attempt, the record that was just written must go too.
    if (!(await store.has(job, 'manifest'))) await store.deleteFolder(job);
    else if (delivery.state === 'pending') {
      return { retryInMs: Math.min(settings.webhookRetryMs * 2 ** (delivery.attempts - 1), LONGEST_WAIT_MS) };
    }
  }
  await store.objects.delete(keyOf(job, 'webhookDue'));
  return 'done';
}

async function send(worker: WorkerContext, state: JobState, url: string, attempt: number): Promise<Delivery> {
  const { tenant, id, requestId, baseUrl, trace } = state.manifest;
  const job = await present(worker.store, state, baseUrl);
  try {
    await worker.runner.sendWebhook({ tenant, trace, url, job, attempt, signal: worker.shutdown });
    return { state: 'delivered', attempts: attempt };
  } catch (error) {
    worker.shutdown.throwIfAborted();
    const lastError = error instanceof Error ? error.message : String(error);
    worker.log.warn({ jobId: id, requestId, attempt, reason: lastError }, 'Webhook not delivered');
    const isLast = attempt >= MOST_ATTEMPTS || (error as { isFinal?: boolean }).isFinal;
    return { state: isLast ? 'failed' : 'pending', attempts: attempt, lastError };
  }
}
