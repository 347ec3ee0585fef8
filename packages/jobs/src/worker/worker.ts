import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { openContext } from '../lifecycle/context.ts';
import { runMaintenance } from '../maintenance/scheduler.ts';
import { connect } from '../redis/connection.ts';
import { QUEUE_NAMES, type Shard } from '../redis/queues.ts';
import type { JobsConfig, WorkerSettings } from '../settings.ts';
import { Consumer, type Handler } from './consumer.ts';
import { runTask } from './run-task.ts';
import type { Runner, WorkerContext } from './runner.ts';
import { runWebhookTask } from './webhook.ts';

/** Longer than BullMQ ever blocks for, so only a dead connection is silent for this long. */
const SOCKET_TIMEOUT_MS = 15_000;
const HAND_BACK_MS = 2000;
/**
 * A processor that dies stalls all its tasks, not only the one that killed it. Tasks that have stalled this many times
 * run one at a time, so that only the one at fault uses up its tries.
 */
const ISOLATE_AFTER_STALLS = 2;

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
  const consumers = QUEUE_NAMES.map((queue) => new Consumer(worker, redis, queue, handle));
  const maintenance = runMaintenance(worker, settings, (find) => runner.afterSweep(find), draining.signal);

  return {
    async stop(finishMs) {
      draining.abort();
      const closed = Promise.all([maintenance, ...consumers.map((consumer) => consumer.close())]);
      // Closing hangs while Redis is down. The tasks then go to other processors when their locks expire.
      const closedWithin = (ms: number): Promise<unknown> => Promise.race([closed, sleep(ms, null, { ref: false })]);
      await closedWithin(finishMs);
      shutdown.abort();
      await closedWithin(HAND_BACK_MS);
      await Promise.race([Promise.allSettled(consumers.map((one) => one.disconnect())), sleep(100)]);
      redis.disconnect();
      worker.connection.redis.disconnect();
    },
  };
}
