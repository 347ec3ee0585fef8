import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { DelayedError, WaitingChildrenError, WaitingError, Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import { prefixOf } from '../redis/connection.ts';
import type { BullJob, QueueName, TaskData } from '../redis/queues.ts';
import type { Disposition, WorkerContext } from './runner.ts';

/*
 * A processor runs so many of a queue's tasks at once: its places. One tenant may hold them all, and a running task is
 * never put aside. Two rules share them all the same:
 *
 *   - A place that comes free goes to the waiting tenant that holds the fewest.
 *   - While all are taken, a tenant that holds less than an equal share may start tasks in a few spare places.
 */

/** These tasks wait on the network, and need no thread. */
const NETWORK_PLACES = { imports: 8, webhooks: 32 };
const SPARE_POLL_MS = 100;
const RETRY_MS = 500;

export type Handler = (bullJob: BullJob) => Promise<Disposition>;

/** When Redis refuses to hand out a task, as one in cluster mode does, BullMQ asks again at once and uses a whole CPU. */
class PatientWorker extends Worker<TaskData> {
  protected override moveToActive(token: string, name?: string): Promise<BullJob> {
    return super.moveToActive(token, name).catch(async (error) => {
      await sleep(RETRY_MS);
      throw error;
    });
  }
}

/** Takes the tasks of one queue. BullMQ fills the ordinary places, and `#fillSparePlaces` the spare ones. */
export class Consumer {
  readonly #context: WorkerContext;
  readonly #queue: QueueName;
  readonly #handle: Handler;
  readonly #places: number;
  readonly #bull: Worker<TaskData>;
  /** By task id. */
  readonly #running = new Map<string, Promise<Disposition>>();
  /** The runs in spare places, by the token of their lock. */
  readonly #inSpare = new Map<string, Promise<unknown>>();
  readonly #held = new Map<string, number>();
  readonly #filling: Promise<void>;
  #isClosing = false;

  constructor(context: WorkerContext, redis: Redis, queue: QueueName, handle: Handler) {
    const { settings, log } = context;
    this.#context = context;
    this.#queue = queue;
    this.#handle = handle;
    this.#places = { ...settings.concurrency, ...NETWORK_PLACES }[queue];
    this.#bull = new PatientWorker(queue, (bullJob, lock = '') => this.#onDelivery(bullJob, lock), {
      connection: redis,
      prefix: prefixOf(),
      concurrency: this.#places,
      lockDuration: settings.lockMs,
      stalledInterval: Math.ceil(settings.lockMs / 3),
      skipStalledCheck: !context.recovery,
      // We count tries ourselves: if BullMQ failed a task, its job would get no ending in the store.
      maxStalledCount: Number.MAX_SAFE_INTEGER,
      runRetryDelay: RETRY_MS,
    });
    // These errors are lost locks and connections. Outages are logged elsewhere, and a task without its lock runs again.
    this.#bull.on('error', (error) => log.debug({ queue, reason: error.message }, 'Queue error'));
    this.#bull.on('stalled', (taskId) => log.warn({ queue, taskId }, 'Took back a task from a silent processor'));
    this.#filling = this.#fillSparePlaces({ ...settings.sparePlaces, ...NETWORK_PLACES }[queue] ?? 0);
  }

  /** Takes no more tasks, and resolves when the running ones are done. It hangs while Redis is down. */
  async close(): Promise<void> {
    this.#isClosing = true;
    // BullMQ's `close` would not wait for the tasks in spare places, and would stop renewing their locks.
    await this.#bull.pause(true);
    await this.#filling;
    await Promise.all(this.#inSpare.values());
    await this.#bull.close();
  }

  disconnect(): Promise<void> {
    return this.#bull.getBackend().close(true);
  }

  async #onDelivery(bullJob: BullJob, lock: string): Promise<void> {
    const { id = '', data } = bullJob;
    // A task whose lock was lost can be delivered again while it still runs here. BullMQ renews locks by task id, so a
    // second run would lose its lock when the first ended, and so on for ever. The delivery joins the first run instead.
    const disposition = await (this.#running.get(id) ?? this.#run(id, bullJob));
    // BullMQ takes its next task as soon as this returns.
    if (!this.#isClosing && !this.#inSpare.has(lock)) {
      await this.#context.queues.promoteNext(this.#queue, data.tenant, this.#held, this.#places).catch(() => {});
    }
    await dispose(bullJob, disposition, lock);
  }

  #run(id: string, bullJob: BullJob): Promise<Disposition> {
    const { tenant } = bullJob.data;
    this.#hold(tenant, 1);
    const run = this.#handle(bullJob).finally(() => {
      this.#running.delete(id);
      this.#hold(tenant, -1);
    });
    this.#running.set(id, run);
    return run;
  }

  #hold(tenant: string, change: number): void {
    const places = (this.#held.get(tenant) ?? 0) + change;
    if (places > 0) this.#held.set(tenant, places);
    else this.#held.delete(tenant);
  }

  async #fillSparePlaces(spares: number): Promise<void> {
    while (spares > 0 && !this.#isClosing) {
      const isNeeded = this.#inSpare.size < spares && this.#running.size - this.#inSpare.size >= this.#places;
      if (!isNeeded || !(await this.#startInSparePlace().catch(() => false))) await sleep(SPARE_POLL_MS);
    }
  }

  /** False if no tenant with less than its share is waiting. */
  async #startInSparePlace(): Promise<boolean> {
    const share = this.#places / this.#held.size;
    if (!(await this.#context.queues.promoteBelowShare(this.#queue, this.#held, share))) return false;
    const lock = randomUUID();
    const bullJob: BullJob | undefined = await this.#bull.getNextJob(lock, { block: false });
    if (!bullJob) return false;
    // Another processor may have taken the promoted task first.
    if ((this.#held.get(bullJob.data.tenant) ?? 0) >= share) return bullJob.moveToWait(lock).then(() => false);
    const run = this.#bull.processJob(bullJob, lock, () => false).catch(() => {});
    this.#inSpare.set(
      lock,
      run.finally(() => this.#inSpare.delete(lock)),
    );
    return true;
  }
}

/** BullMQ completes a task whose handler returns. The errors thrown here tell it that the task was moved instead. */
async function dispose(bullJob: BullJob, disposition: Disposition, lock: string): Promise<void> {
  if (disposition === 'done') return;
  if (typeof disposition === 'object') {
    // A retry is in no tenant's line, so it comes back at the front of the queue, where no turn can pass it over.
    await bullJob.changePriority({ priority: 0 });
    await bullJob.moveToDelayed(Date.now() + disposition.retryInMs, lock);
    throw new DelayedError();
  }
  // If the shards are all done already, the task goes straight back to its queue.
  if (disposition === 'awaitShards' && (await bullJob.moveToWaitingChildren(lock))) throw new WaitingChildrenError();
  await bullJob.moveToWait(lock);
  throw new WaitingError();
}
