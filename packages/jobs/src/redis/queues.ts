import { type JobsOptions, Queue } from 'bullmq';
import { batches } from '../batches.ts';
import { FORMAT } from '../format.ts';
import type { JobRef, JobState, Manifest } from '../records.ts';
import { type Connection, prefixOf } from './connection.ts';
import { laneOf, lengthOf, priorityOf, type QueueName } from './lanes.ts';
import { joinLine, leaveLine, takeTurn } from './turns.ts';

/** A task is a BullMQ job: one step of one of our jobs. */
export interface TaskData extends JobRef {
  shard?: Shard;
  checkpoint?: unknown;
}

/** `name` is unique within the job. The rest is the processor's own. */
export interface Shard {
  name: string;
}

const STATES = ['active', 'waiting-children', 'wait', 'prioritized', 'delayed'] as const;

/** The queues of one stored format. */
export class Queues {
  readonly byName: Record<QueueName, Queue<TaskData>>;
  /** The queues of each earlier format, which hold tasks only during an upgrade. */
  readonly earlier: Queues[];
  readonly prefix: string;
  readonly #connection: Connection;

  constructor(connection: Connection, format = FORMAT) {
    this.#connection = connection;
    this.prefix = prefixOf(format);
    this.earlier =
      format === FORMAT ? Array.from({ length: format - 1 }, (_, at) => new Queues(connection, at + 1)) : [];
    const open = (name: QueueName): Queue<TaskData> =>
      new Queue<TaskData>(name, {
        connection: connection.redis,
        prefix: this.prefix,
        // Any of these would make a queue that was opened during an outage wait or fail for ever.
        skipWaitingForReady: true,
        skipVersionCheck: true,
        skipMetasUpdate: true,
        defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
      }).on('error', () => {});
    this.byName = { small: open('small'), large: open('large'), imports: open('imports'), webhooks: open('webhooks') };
  }

  /** Adding a task that is already there does nothing, here and below. */
  addJob(state: JobState): Promise<void> {
    return this.#add(laneOf(state), state.manifest, priorityOf(state.manifest, lengthOf(state)));
  }

  addWebhook(job: JobRef): Promise<void> {
    return this.#add('webhooks', job, 1);
  }

  async addShards(manifest: Manifest, parentQueue: QueueName, shards: Shard[]): Promise<void> {
    const { tenant, id } = manifest;
    const priority = priorityOf(manifest, 'shard');
    const parent = { id, queue: this.byName[parentQueue].qualifiedName };
    // A child that BullMQ gives up on must still wake its parent, which then sees what is missing.
    const options: JobsOptions = { priority, parent, removeDependencyOnFailure: true };
    for await (const batch of batches(shards, 500)) {
      const tasks = batch.map((shard) => ({
        name: 'shard',
        data: { tenant, id, shard },
        opts: { ...options, jobId: `${id}.${shard.name}` },
      }));
      await joinLine(
        this.#connection,
        this.#ref('large'),
        tenant,
        priority,
        tasks.map(({ opts }) => opts.jobId),
      );
      await this.#connection.ask(() => this.byName.large.addBulk(tasks));
    }
  }

  /** Takes a job that has not begun out of its queue. */
  async withdraw(state: JobState): Promise<void> {
    await this.remove(laneOf(state), state.manifest);
  }

  /** Removes a job's task and its shards. False, and none is removed, if a processor holds the lock of any. */
  async remove(queue: QueueName, { tenant, id }: JobRef): Promise<boolean> {
    const [, removed] = await Promise.all([
      leaveLine(this.#connection, this.#ref(queue), tenant, id),
      this.#connection.ask(() => this.byName[queue].remove(id)),
    ]);
    return removed === 1;
  }

  /** The jobs that have a task of their own in a queue, in any state. */
  async jobsIn(queue: QueueName): Promise<JobRef[]> {
    const tasks = await this.#connection.ask(() => this.byName[queue].getJobs([...STATES], 0, -1, true));
    return tasks.filter(({ data }) => !data.shard).map(({ data: { tenant, id } }) => ({ tenant, id }));
  }

  async hasEarlierTasks(): Promise<boolean> {
    const queues = this.earlier.flatMap(({ byName }) => Object.values(byName));
    const keys = queues.flatMap((queue) => STATES.map((state) => queue.toKey(state)));
    return (await this.#connection.ask((redis) => redis.exists(keys))) > 0;
  }

  async passTurn(queue: QueueName, tenant: string, taskId: string): Promise<void> {
    const next = await takeTurn(this.#connection, this.#ref(queue), tenant, taskId);
    if (next) await this.byName[queue].getBackend().changePriority(next, 0);
  }

  async hasTask({ id }: JobRef): Promise<boolean> {
    const queues = [this, ...this.earlier].flatMap(({ byName }) => [byName.small, byName.large, byName.imports]);
    const keys = queues.map((queue) => queue.toKey(id));
    return (await this.#connection.ask((redis) => redis.exists(keys))) > 0;
  }

  #ref(name: QueueName): { prefix: string; name: string } {
    return { prefix: this.prefix, name };
  }

  async #add(queue: QueueName, { tenant, id }: JobRef, priority: number): Promise<void> {
    await Promise.all([
      joinLine(this.#connection, this.#ref(queue), tenant, priority, [id]),
      this.#connection.ask(() => this.byName[queue].add('job', { tenant, id }, { jobId: id, priority })),
    ]);
  }
}
