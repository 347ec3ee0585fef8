import { type AnalysisRequest, analyse, merge, type Plan, plan, review, split } from '@tallyline/engine';
import type { MainResult } from '@tallyline/jobs';
import type { Checkpoint, Shard } from './checkpoint.ts';
import type { TaskContext } from './context.ts';
import { watchOf } from './progress.ts';
import { publish } from './publish.ts';
import { newShard, readPartials, readPlan, readSummaries, writePlan } from './scratch.ts';
import { storedSource } from './stored-source.ts';

type Result = Promise<MainResult<Checkpoint, Shard>>;

/**
 * Runs a job's main task. A file that fits in one shard is totalled in the first run. For a larger one, that run makes
 * a plan and asks for shards, and the task is run again with its checkpoint when they are done.
 */
export const runMainTask = (context: TaskContext, checkpoint?: Checkpoint): Result =>
  checkpoint ? mergeShards(context, checkpoint) : begin(context);

async function begin(context: TaskContext): Result {
  const { upload, shardBytes } = context;
  const source = await storedSource(context);
  const request = requestOf(context);
  if (upload.size > shardBytes) {
    const chosen = await plan(source, request, watchOf(context));
    if (split(chosen, upload.size, shardBytes).length > 1) return splitIntoShards(context, chosen);
  }
  const result = await analyse(source, request, watchOf(context, '0'));
  return { outcome: await publish(context, result, 1) };
}

async function splitIntoShards(context: TaskContext, chosen: Plan): Result {
  const checkpoint = await writePlan(context, chosen, split(chosen, context.upload.size, context.shardBytes));
  return { checkpoint, shards: checkpoint.shards };
}

/** Asks for more shards instead if some were lost, or if the engine's review finds that the plan or a range was wrong. */
async function mergeShards(context: TaskContext, checkpoint: Checkpoint): Result {
  const { planName, shards } = checkpoint;
  const [chosen, found] = await Promise.all([readPlan(context, planName), readSummaries(context, shards)]);
  const summaries = found.filter((summary) => summary !== undefined);
  if (summaries.length < shards.length) return { checkpoint, shards: shards.filter(({ index }) => !found[index]) };

  const reviewed = review(chosen, summaries);
  if (reviewed.next === 'replan') return splitIntoShards(context, reviewed.plan);
  if (reviewed.next === 'rescan') {
    const again = new Map(reviewed.ranges.map(({ index, range }) => [index, newShard(planName, index, range)]));
    const updated = shards.map((shard) => again.get(shard.index) ?? shard);
    return { checkpoint: { ...checkpoint, shards: updated }, shards: [...again.values()] };
  }
  const result = await merge(chosen, readPartials(context, shards));
  context.collectGarbage();
  return { outcome: await publish(context, result, shards.length) };
}

function requestOf({ manifest, upload, limits }: TaskContext): AnalysisRequest {
  const { title: _title, priority: _priority, timeoutMs: _timeoutMs, callbackUrl: _url, ...options } = manifest.options;
  return { limits, options: upload.charset ? { charset: upload.charset, ...options } : options };
}
