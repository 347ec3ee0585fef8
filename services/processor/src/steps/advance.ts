import { analyse, merge, type Plan, plan, review, split } from '@tallyline/engine';
import type { NextStep } from '@tallyline/jobs';
import { type Assignment, requestOf } from './assignment.ts';
import { watchOf } from './progress.ts';
import { publish } from './publish.ts';
import { type Checkpoint, readPartials, readPlan, readSummaries, type Shard, shardOf, storePlan } from './shards.ts';
import { storedSource } from './stored-source.ts';

type Next = Promise<NextStep<Checkpoint, Shard>>;

async function scanAll(assignment: Assignment, chosen: Plan): Next {
  const checkpoint = await storePlan(assignment, chosen, split(chosen, assignment.upload.size, assignment.shardBytes));
  return { checkpoint, shards: checkpoint.shards };
}

async function start(assignment: Assignment): Next {
  const { upload, shardBytes } = assignment;
  const source = await storedSource(assignment);
  const request = requestOf(assignment);
  if (upload.size > shardBytes) {
    const chosen = await plan(source, request, watchOf(assignment));
    if (split(chosen, upload.size, shardBytes).length > 1) return scanAll(assignment, chosen);
  }
  const result = await analyse(source, request, watchOf(assignment, '0'));
  return { outcome: await publish(assignment, result, 1) };
}

async function resume(assignment: Assignment, checkpoint: Checkpoint): Next {
  const { planName, shards } = checkpoint;
  const [chosen, found] = await Promise.all([readPlan(assignment, planName), readSummaries(assignment, shards)]);
  const summaries = found.filter((summary) => summary !== undefined);
  if (summaries.length < shards.length) return { checkpoint, shards: shards.filter(({ index }) => !found[index]) };

  const verdict = review(chosen, summaries);
  if (verdict.next === 'replan') return scanAll(assignment, verdict.plan);
  if (verdict.next === 'rescan') {
    const again = new Map(verdict.ranges.map(({ index, range }) => [index, shardOf(planName, index, range)]));
    const updated = shards.map((shard) => again.get(shard.index) ?? shard);
    return { checkpoint: { ...checkpoint, shards: updated }, shards: [...again.values()] };
  }
  const result = await merge(chosen, readPartials(assignment, shards));
  assignment.reclaim();
  return { outcome: await publish(assignment, result, shards.length) };
}

/** Takes a job as far as one thread can: to its result, or to the shards that must be scanned first. */
export const advance = (assignment: Assignment, checkpoint?: Checkpoint): Next =>
  checkpoint ? resume(assignment, checkpoint) : start(assignment);
