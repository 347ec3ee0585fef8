import { DelayedError, WaitingChildrenError, WaitingError, Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import { connect, prefixOf } from '../redis/connection.ts';
import type { QueueName } from '../redis/lanes.ts';
import type { TaskData } from '../redis/queues.ts';
import { attempt } from './attempt.ts';
import type { Next, QueuedTask, Shift } from './shift.ts';
import { attemptWebhook } from './webhook.ts';

/** Longer than BullMQ ever blocks for, so only a dead connection is this quiet. */
const SILENCE_MS = 15_000;
const RETRY_MS = 500;

/** Workers share this, and each makes one more like it to block on. Unlike the ledger's, they wait an outage out. */
export const connectPatiently = (redisUrl: string): Redis =>
  connect(redisUrl, { maxRetriesPerRequest: null, socketTimeout: SILENCE_MS });

/** BullMQ is told by a particular error that the task has been moved, and is not to be completed. */
async function move(queued: QueuedTask, next: Next, token = ''): Promise<void> {
  if (next === 'done') return;
  if (typeof next === 'object') {
    await queued.moveToDelayed(Date.now() + next.retryInMs, token);
    throw new DelayedError();
  }
  if (next === 'awaitShards' && (await queued.moveToWaitingChildren(token))) throw new WaitingChildrenError();
  await queued.moveToWait(token);
  throw new WaitingError();
}

export function startWorker(shift: Shift, connection: Redis, queue: QueueName, concurrency: number): Worker<TaskData> {
  const { ledger, settings } = shift;
  // A task whose lock was lost can come back while it still runs here. BullMQ renews locks by task id, so were it begun
  // again, each run's end would leave the next without a lock, for ever. It waits for the run that is under way.
  const running = new Map<string, Promise<Next>>();
  const start = queue === 'webhooks' ? attemptWebhook : attempt;
  const run = async (queued: QueuedTask, token?: string): Promise<void> => {
    const { id = '', data } = queued;
    ledger.queues.passTurn(queue, data.tenant, id).catch(() => {});
    const next = running.get(id) ?? start(shift, queued).finally(() => running.delete(id));
    running.set(id, next);
    await move(queued, await next, token);
  };
  const worker = new Worker<TaskData>(queue, run, {
    connection,
    prefix: prefixOf(),
    concurrency,
    lockDuration: settings.lockMs,
    stalledInterval: Math.ceil(settings.lockMs / 3),
    skipStalledCheck: !ledger.recovery,
    // We count tries ourselves: a job that BullMQ failed would have no ending in the store.
    maxStalledCount: Number.MAX_SAFE_INTEGER,
    runRetryDelay: RETRY_MS,
  });
  // Lost locks and connections. The ledger reports outages, and a task whose lock is lost runs again.
  worker.on('error', (error) => ledger.log.debug({ queue, reason: error.message }, 'Queue error'));
  worker.on('stalled', (taskId) => ledger.log.warn({ queue, taskId }, 'Took back a task from a silent processor'));
  return worker;
}
