import { scan } from '@tallyline/engine';
import type { Shard } from './checkpoint.ts';
import type { TaskContext } from './context.ts';
import { pointsOf, watchOf } from './progress.ts';
import { readPlan, writePartial } from './scratch.ts';
import { storedSource } from './stored-source.ts';

/** Scans one range of a file under the job's plan, and stores the partial result for the main task to merge. */
export async function runShardTask(context: TaskContext, shard: Shard): Promise<void> {
  const { index, range, planName } = shard;
  const [plan, source] = await Promise.all([readPlan(context, planName), storedSource(context)]);
  const partial = await scan(plan, source, range, watchOf(context, String(index)));
  context.throwIfStopped();
  context.report(String(index), pointsOf(context, range.end - range.start));
  await writePartial(context, shard, partial);
}
