import { reconcile } from '../life/learn.ts';
import { FORMAT, type JobState, type Origin, type Outcome } from '../records.ts';
import type { QueueName } from '../redis/lanes.ts';
import { importKey, keyOf, newRunId } from '../stored/layout.ts';
import { readImported } from '../stored/read-record.ts';
import type { Task } from './runner.ts';
import type { QueuedTask, Shift } from './shift.ts';

/** A URL's content can change, so each attempt at one writes its own object, and the first to finish is recorded. */
async function importUpload({ ledger, runner }: Shift, task: Task, origin: Origin): Promise<void> {
  const { store } = ledger;
  const { manifest } = task;
  if (!(await readImported(store, manifest))) {
    const key = origin.kind === 'url' ? importKey(manifest, newRunId()) : keyOf(manifest, 'upload');
    const upload = { key, ...(await runner.fetch(task, origin, key)) };
    await store.create(keyOf(manifest, 'imported'), JSON.stringify({ format: FORMAT, upload }));
  }
  // Now that it has its upload, this queues the job in the lane for its size.
  await reconcile(ledger, manifest);
}

/** Does the work that a task stands for. */
export async function takeStep(
  shift: Shift,
  queued: QueuedTask,
  task: Task,
  state: JobState,
): Promise<Outcome | 'done' | 'awaitShards'> {
  const { ledger, runner } = shift;
  const { manifest, upload } = state;
  const { shard, checkpoint } = queued.data;
  if (queued.queueName === 'imports' && manifest.origin) {
    await importUpload(shift, task, manifest.origin);
    return 'done';
  }
  if (!upload) throw new Error('The job was queued before its upload was stored');
  if (shard) {
    await runner.scan(task, upload, shard);
    return 'done';
  }
  const step = await runner.advance(task, upload, checkpoint);
  if ('outcome' in step) return step.outcome;
  await ledger.connection.ask(async () => {
    await queued.updateData({ ...queued.data, checkpoint: step.checkpoint });
    // When its shards are done the job goes to the front, not behind all that has arrived since.
    await queued.changePriority({ priority: 0 });
  });
  await ledger.queues.addShards(manifest, queued.queueName as QueueName, step.shards);
  return 'awaitShards';
}
