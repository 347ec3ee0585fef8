import { type Job, type JobsOptions, Queue } from 'bullmq';
import { batches } from '../batches.ts';
import { FORMAT, type JobRef, type JobState, type Manifest, type Upload } from '../records.ts';
import { bytesOf } from '../store/file-list.ts';
import { type Connection, prefixOf } from './connection.ts';
import { FairShare, type Held } from './fair-share.ts';

export const QUEUE_NAMES = ['small', 'large', 'imports', 'webhooks'] as const;
export type QueueName = (typeof QUEUE_NAMES)[number];

/** Each format has its own set of queues. Those of earlier formats hold tasks only during an upgrade. */
export const ALL_FORMATS = Array.from({ length: FORMAT }, (_, at) => at + 1);

/** A range of a large file, scanned as a task of its own. `name` is unique in its job; the rest is the processor's. */
export interface Shard {
  name: string;
}

/** A task names its job and holds none of its records. A job's main task has the job's id, and no `shard`. */
export interface TaskData extends JobRef {
  shard?: Shard;
  checkpoint?: unknown;
}

/** BullMQ calls each entry of a queue a job. We call it a task, since one of our jobs may take many. */
export type BullJob = Job<TaskData>;

/** Up to this size a job takes a few milliseconds, so many can share a thread without holding each other up. */
const SMALL_BYTES = 1 << 20;
/** Up to this size a job is less work than a shard. */
const SHORT_BYTES = 32 << 20;

/** The size of one file that would be as much work. Each of several costs a plan and a request to the store. */
const workOf = (upload: Upload): number => bytesOf(upload) + (upload.files?.count ?? 0) * (256 << 10);

const URGENCIES = ['high', 'normal', 'low'] as const;
/** Among equally urgent tasks, short jobs go first, then the shards of jobs that have started, then new long jobs. */
const LENGTHS = ['short', 'shard', 'long'] as const;
export const LAST_PRIORITY = URGENCIES.length * LENGTHS.length;

/** BullMQ's priority: from 1, and lower goes first. */
const priorityOf = ({ options }: Manifest, length: (typeof LENGTHS)[number]): number =>
  URGENCIES.indexOf(options.priority ?? 'normal') * LENGTHS.length + LENGTHS.indexOf(length) + 1;

export const queueOf = ({ upload }: JobState): QueueName =>
  !upload ? 'imports' : workOf(upload) > SMALL_BYTES ? 'large' : 'small';

const TASK_STATES = ['active', 'waiting-children', 'wait', 'prioritized', 'delayed'] as const;

/** The queues of one format. Adding a task that is already in its queue does nothing. */
export class Queues {
  readonly byName: Record<QueueName, Queue<TaskData>>;
  readonly #connection: Connection;
  readonly #fairShare: FairShare;

  constructor(connection: Connection, format = FORMAT) {
    this.#connection = connection;
    this.#fairShare = new FairShare(connection, prefixOf(format));
    const open = (name: QueueName): Queue<TaskData> =>
      new Queue<TaskData>(name, {
        connection: connection.redis,
        prefix: prefixOf(format),
        // Without these, a queue that was opened during an outage would wait or fail for ever.
        skipWaitingForReady: true,
        skipVersionCheck: true,
        skipMetasUpdate: true,
        defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
      }).on('error', () => {});
    this.byName = { small: open('small'), large: open('large'), imports: open('imports'), webhooks: open('webhooks') };
  }

  addJob(state: JobState): Promise<void> {
    const length = state.upload && workOf(state.upload) > SHORT_BYTES ? 'long' : 'short';
    return this.#add(queueOf(state), state.manifest, priorityOf(state.manifest, length));
  }

  /** For a job in `small` that has proved to be large. */
  addAsLarge(manifest: Manifest): Promise<void> {
    return this.#add('large', manifest, priorityOf(manifest, 'short'));
  }

  addWebhook(job: JobRef): Promise<void> {
    return this.#add('webhooks', job, 1);
  }

  /** Saves the checkpoint in a job's main task, and adds the shards as that task's children. */
  async addShards(main: BullJob, manifest: Manifest, checkpoint: unknown, shards: Shard[]): Promise<void> {
    await this.#connection.ask(async () => {
      await main.updateData({ ...main.data, checkpoint });
      // When its shards are done the main task goes to the front, not behind all that has arrived since.
      await main.changePriority({ priority: 0 });
    });
    const { tenant, id } = manifest;
    const priority = priorityOf(manifest, 'shard');
    const parent = { id, queue: main.queueQualifiedName };
    // A child that BullMQ gives up on must still wake its parent, which then sees that the shard is missing.
    const options: JobsOptions = { priority, parent, removeDependencyOnFailure: true };
    const idOf = (shard: Shard): string => `${id}.${shard.name}`;
    for await (const batch of batches(shards, 500)) {
      const tasks = batch.map((shard) => ({
        name: 'shard',
        data: { tenant, id, shard },
        opts: { ...options, jobId: idOf(shard) },
      }));
      await this.#connection.ask(() => this.byName.large.addBulk(tasks));
      await this.#fairShare.add('large', tenant, priority, batch.map(idOf));
    }
  }

  /** Removes a job's task and its shards. False, and none is removed, if a processor holds the lock of any. */
  async remove(queue: QueueName, { id }: JobRef): Promise<boolean> {
    return (await this.#connection.ask(() => this.byName[queue].remove(id))) === 1;
  }

  /** Call it when a tenant's task frees a place. It puts the task that should take that place ahead of all priorities. */
  async promoteNext(queue: QueueName, tenant: string, held: Held, places: number): Promise<void> {
    const next = await this.#fairShare.pickNext(queue, tenant, held, places);
    if (next) await this.byName[queue].getBackend().changePriority(next, 0);
  }

  /** Puts first in the queue a task of a tenant that holds fewer than `share` places. False if none is waiting. */
  async promoteBelowShare(queue: QueueName, held: Held, share: number): Promise<boolean> {
    const next = await this.#fairShare.pickBelow(queue, held, share);
    if (next) await this.byName[queue].getBackend().changePriority(next, 0, true);
    return next !== null;
  }

  /** Whether the job has a main task or an import, in the queues of any format. */
  hasTask({ id }: JobRef): Promise<boolean> {
    const names = QUEUE_NAMES.filter((name) => name !== 'webhooks');
    return this.#anyExists(ALL_FORMATS.flatMap((format) => names.map((name) => `${prefixOf(format)}:${name}:${id}`)));
  }

  hasAnyTasks(): Promise<boolean> {
    return this.#anyExists(Object.values(this.byName).flatMap((queue) => TASK_STATES.map(queue.toKey)));
  }

  /** The jobs that have a task in a queue, in any state, other than shards. */
  async jobsIn(queue: QueueName): Promise<JobRef[]> {
    const tasks = await this.#connection.ask(() => this.byName[queue].getJobs([...TASK_STATES], 0, -1, true));
    return tasks.map(({ data }) => data).filter(({ shard }) => !shard);
  }

  async #anyExists(keys: string[]): Promise<boolean> {
    return (await this.#connection.ask((redis) => redis.exists(keys))) > 0;
  }

  async #add(queue: QueueName, { tenant, id }: JobRef, priority: number): Promise<void> {
    await this.#connection.ask(() => this.byName[queue].add('job', { tenant, id }, { jobId: id, priority }));
    await this.#fairShare.add(queue, tenant, priority, [id]);
  }
}
