import { announce } from '../life/conclude.ts';
import { present } from '../life/present.ts';
import { type Delivery, FORMAT, type JobState } from '../records.ts';
import { folderOf, keyOf } from '../stored/layout.ts';
import { readDelivery, readStored } from '../stored/read-record.ts';
import { backoffMs } from './faults.ts';
import type { Next, QueuedTask, Shift } from './shift.ts';

/** With a first wait of a second, doubled up to an hour, the last attempt comes about a day after the first. */
const MOST_ATTEMPTS = 36;
const LONGEST_WAIT_MS = 60 * 60_000;

async function send(
  { ledger, runner, stopping }: Shift,
  state: JobState,
  url: string,
  attempt: number,
): Promise<Delivery> {
  const { tenant, id, requestId, baseUrl } = state.manifest;
  const job = await present(ledger.store, state, baseUrl);
  try {
    await runner.deliver({ tenant, url, job, attempt, signal: stopping });
    return { state: 'delivered', attempts: attempt };
  } catch (error) {
    stopping.throwIfAborted();
    const lastError = error instanceof Error ? error.message : String(error);
    ledger.log.warn({ jobId: id, requestId, attempt, reason: lastError }, 'Webhook not delivered');
    return { state: attempt < MOST_ATTEMPTS ? 'pending' : 'failed', attempts: attempt, lastError };
  }
}

async function deliver(shift: Shift, queued: QueuedTask): Promise<Next> {
  const { ledger, settings } = shift;
  const { store } = ledger;
  const job = queued.data;
  const [state, last] = await Promise.all([readStored(store, job), readDelivery(store, job)]);
  const url = state?.manifest.options.callbackUrl;
  if (!state?.ending || !url) return 'done';

  if (!last || last.state === 'pending') {
    // A receiver that asks for the job at once must find it ended.
    if (!last && !(await announce(ledger, state, state.ending))) return 'done';
    const delivery = await send(shift, { ...state, delivery: last }, url, (last?.attempts ?? 0) + 1);
    await store.put(keyOf(job, 'delivery'), JSON.stringify({ format: FORMAT, delivery }));
    if (!(await store.stat(keyOf(job, 'manifest')))) await store.deletePrefix(folderOf(job));
    else if (delivery.state === 'pending') {
      return { retryInMs: Math.min(settings.webhookRetryMs * 2 ** (delivery.attempts - 1), LONGEST_WAIT_MS) };
    }
  }
  await store.delete(keyOf(job, 'webhookDue'));
  return 'done';
}

/** One attempt at a webhook. Attempts are counted in the store, so the count outlives Redis. It does not throw. */
export function attemptWebhook(shift: Shift, queued: QueuedTask): Promise<Next> {
  return deliver(shift, queued).catch((error) => {
    if (shift.stopping.aborted) return 'handBack';
    shift.ledger.log.warn({ jobId: queued.data.id, err: error }, 'Webhook put off');
    return { retryInMs: backoffMs(queued.attemptsStarted) };
  });
}
