import { type FileSet, makeSchedule, mergeShards, reschedule, runSchedule, type Schedule } from '@tallyline/engine';
import type { MainResult } from '@tallyline/jobs';
import type { Checkpoint, Shard } from './checkpoint.ts';
import type { TaskContext } from './context.ts';
import { withFiles } from './input-files.ts';
import { watchOf } from './progress.ts';
import { publish } from './publish.ts';
import { readPartials, readScanned, readSchedule, writeSchedule } from './scratch.ts';

type Result = Promise<MainResult<Checkpoint, Shard>>;

/**
 * Runs a job's main task. Files that fit in one shard are totalled in the first run. For more, that run makes a schedule
 * and asks for its shards, and the task is run again with its checkpoint when they are done.
 */
export const runMainTask = (context: TaskContext, checkpoint?: Checkpoint): Result =>
  withFiles(context, (files) => (checkpoint ? finish(context, files, checkpoint) : begin(context, files)));

async function begin(context: TaskContext, files: FileSet): Result {
  const schedule = await makeSchedule(files, { shardBytes: context.shardBytes }, watchOf(context));
  if (schedule.shards.length > 1) return askForShards(context, schedule, []);
  const result = await runSchedule(files, schedule, watchOf(context, 'all'));
  return { outcome: await publish(context, files, result, 1) };
}

async function askForShards(context: TaskContext, schedule: Schedule, done: Shard[]): Result {
  const checkpoint = await writeSchedule(context, schedule, done);
  const names = new Set(done.map(({ name }) => name));
  return { checkpoint, shards: checkpoint.shards.filter(({ name }) => !names.has(name)) };
}

/** Asks for more shards instead if some were lost, or if the engine's review finds that more must be read. */
async function finish(context: TaskContext, files: FileSet, checkpoint: Checkpoint): Result {
  const { scheduleName, shards } = checkpoint;
  const [schedule, found] = await Promise.all([readSchedule(context, scheduleName), readScanned(context, shards)]);
  const records = found.filter((record) => record !== undefined);
  if (records.length < shards.length) return { checkpoint, shards: shards.filter((_, index) => !found[index]) };

  const summaries = records.map(({ summary }) => summary);
  const next = await reschedule(files, schedule, summaries);
  if (next) return askForShards(context, next, shards);
  const result = await mergeShards(files, schedule, readPartials(context, records), watchOf(context));
  context.collectGarbage();
  return { outcome: await publish(context, files, result, shards.length) };
}
