import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { DelayedError, WaitingChildrenError, WaitingError, Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import { openContext } from '../lifecycle/context.ts';
import { runMaintenance } from '../maintenance/scheduler.ts';
import { connect, prefixOf } from '../redis/connection.ts';
import { type BullJob, QUEUE_NAMES, type QueueName, type Shard, type TaskData } from '../redis/queues.ts';
import type { JobsConfig, WorkerSettings } from '../settings.ts';
import { runTask } from './run-task.ts';
import type { Disposition, Runner, WorkerContext } from './runner.ts';
import { runWebhookTask } from './webhook.ts';

/** These tasks wait on the network, and need no thread. */
const NETWORK_CONCURRENCY = { imports: 8, webhooks: 32 };
/** Longer than BullMQ ever blocks for, so only a dead connection is silent for this long. */
const SOCKET_TIMEOUT_MS = 15_000;
const RETRY_MS = 500;
const HAND_BACK_MS = 2000;
/**
 * A processor that dies stalls all its tasks, not only the one that killed it. Tasks that have stalled this many times
 * run one at a time, so that only the one at fault uses up its tries.
 */
const ISOLATE_AFTER_STALLS = 2;

type Handler = (bullJob: BullJob) => Promise<Disposition>;

/**
 * Takes tasks from every queue, and takes part in maintenance. `stop` takes no more, gives the running tasks `finishMs`
 * to finish, and hands the rest back to their queues.
 */
export async function startWorker<Checkpoint, OwnShard extends Shard>(
  config: JobsConfig,
  settings: WorkerSettings,
  runner: Runner<Checkpoint, OwnShard>,
): Promise<{ stop(finishMs: number): Promise<void> }> {
  const [draining, shutdown] = [new AbortController(), new AbortController()];
  setMaxListeners(0, shutdown.signal);
  const worker: WorkerContext = { ...(await openContext(config)), settings, runner, shutdown: shutdown.signal };

  let isolated: Promise<unknown> = Promise.resolve();
  const handle: Handler = (bullJob) => {
    if (bullJob.queueName === 'webhooks') return runWebhookTask(worker, bullJob);
    if (bullJob.stalledCounter < ISOLATE_AFTER_STALLS) return runTask(worker, bullJob);
    const run = isolated.then(() => runTask(worker, bullJob));
    isolated = run;
    return run;
  };
  // Unlike the context's connection, this one waits out an outage. Each consumer copies it for its blocking reads.
  const redis = connect(config.redisUrl, { maxRetriesPerRequest: null, socketTimeout: SOCKET_TIMEOUT_MS });
  redis.setMaxListeners(0);
  const consumers = QUEUE_NAMES.map((queue) => consume(worker, redis, queue, handle));
  const maintenance = runMaintenance(worker, settings, (find) => runner.afterSweep(find), draining.signal);

  return {
    async stop(finishMs) {
      draining.abort();
      const closed = Promise.all([maintenance, ...consumers.map((consumer) => consumer.close())]);
      // BullMQ's `close` hangs while Redis is down. The tasks then go to other processors when their locks expire.
      const closedWithin = (ms: number): Promise<unknown> => Promise.race([closed, sleep(ms, null, { ref: false })]);
      await closedWithin(finishMs);
      shutdown.abort();
      await closedWithin(HAND_BACK_MS);
      await Promise.race([Promise.allSettled(consumers.map((one) => one.getBackend().close(true))), sleep(100)]);
      redis.disconnect();
      worker.connection.redis.disconnect();
    },
  };
}

/** When Redis refuses to hand out a task, as one in cluster mode does, BullMQ asks again at once and uses a whole CPU. */
class Consumer extends Worker<TaskData> {
  protected override moveToActive(token: string, name?: string): Promise<BullJob> {
    return super.moveToActive(token, name).catch(async (error) => {
      await sleep(RETRY_MS);
      throw error;
    });
  }
}

function consume(worker: WorkerContext, redis: Redis, queue: QueueName, handle: Handler): Worker<TaskData> {
  const { queues, settings, log } = worker;
  // A task whose lock was lost can be delivered again while it still runs here. BullMQ renews locks by task id, so a
  // second run would lose its lock when the first ended, and so on for ever. The delivery joins the first run instead.
  const running = new Map<string, Promise<Disposition>>();
  async function onDelivery(bullJob: BullJob, lock?: string): Promise<void> {
    const { id = '', data } = bullJob;
    queues.promoteNextTenant(queue, data.tenant, id).catch(() => {});
    const run = running.get(id) ?? handle(bullJob).finally(() => running.delete(id));
    running.set(id, run);
    await dispose(bullJob, await run, lock);
  }
  const consumer = new Consumer(queue, onDelivery, {
    connection: redis,
    prefix: prefixOf(),
    concurrency: { ...settings.concurrency, ...NETWORK_CONCURRENCY }[queue],
    lockDuration: settings.lockMs,
    stalledInterval: Math.ceil(settings.lockMs / 3),
    skipStalledCheck: !worker.recovery,
    // We count tries ourselves: if BullMQ failed a task, its job would get no ending in the store.
    maxStalledCount: Number.MAX_SAFE_INTEGER,
    runRetryDelay: RETRY_MS,
  });
  // These errors are lost locks and connections. Outages are logged elsewhere, and a task without its lock runs again.
  consumer.on('error', (error) => log.debug({ queue, reason: error.message }, 'Queue error'));
  consumer.on('stalled', (taskId) => log.warn({ queue, taskId }, 'Took back a task from a silent processor'));
  return consumer;
}

/** BullMQ completes a task whose handler returns. The errors thrown here tell it that the task was moved instead. */
async function dispose(bullJob: BullJob, disposition: Disposition, lock = ''): Promise<void> {
  if (disposition === 'done') return;
  if (typeof disposition === 'object') {
    await bullJob.moveToDelayed(Date.now() + disposition.retryInMs, lock);
    throw new DelayedError();
  }
  // If the shards are all done already, the task goes straight back to its queue.
  if (disposition === 'awaitShards' && (await bullJob.moveToWaitingChildren(lock))) throw new WaitingChildrenError();
  await bullJob.moveToWait(lock);
  throw new WaitingError();
}
