import { pack, scanShard } from '@tallyline/engine';
import type { Shard } from './checkpoint.ts';
import type { TaskContext } from './context.ts';
import { withFiles } from './input-files.ts';
import { pointsOf, watchOf } from './progress.ts';
import { readSchedule, writePartial } from './scratch.ts';

/** Scans one range of a file, or one batch of whole files, and stores the partial result for the main task to merge. */
export async function runShardTask(context: TaskContext, shard: Shard): Promise<void> {
  const schedule = await readSchedule(context, shard.scheduleName);
  const work = schedule.shards.find(({ id }) => id === shard.id);
  if (!work) throw new Error(`The schedule has no shard ${shard.id}`);
  const watch = watchOf(context, work.bytes > 0 ? work.progressKey : undefined);
  const partial = pack(await withFiles(context, (files) => scanShard(files, schedule, work, watch)));
  context.throwIfStopped();
  context.report(work.progressKey, pointsOf(context, work.bytes));
  await writePartial(context, shard, partial);
}
