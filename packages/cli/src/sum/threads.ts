import { once } from 'node:events';
import type { Worker } from 'node:worker_threads';
import { JobError } from '@tallyline/contracts/errors';
import {
  type AnalysisRequest,
  analyseFiles,
  FileSet,
  makeSchedule,
  type Result,
  runSchedule,
  type Schedule,
  type Shard,
  type ShardResult,
} from '@tallyline/engine';
import { inputFile, type LocalFile } from './file-source.ts';
import { type Reply, scanShare, type Task } from './share.ts';
import { START_BYTES, weightOf } from './workers.ts';

/** Several files do not divide evenly, so each thread gets a few shards of them. */
const SHARDS_PER_THREAD = 4;

/** The main thread takes a share too, and does not look up until it is done, so all shares are dealt beforehand. */
export async function analyseOnThreads(
  files: readonly LocalFile[],
  request: AnalysisRequest,
  workers: readonly Worker[],
  onProgress: (bytes: number) => void,
): Promise<Result> {
  const fileSet = new FileSet(files.map(inputFile), request);
  if (workers.length === 0) return analyseFiles(fileSet, { onProgress });

  async function scanAll({ splits }: Schedule, shards: Shard[]): Promise<ShardResult[]> {
    const tasks = deal(shards, workers.length + 1).map((share): Task => {
      return { files, request, splits, shards: share, bytesRead: new Float64Array(new SharedArrayBuffer(8)) };
    });
    const [own, ...others] = tasks as [Task, ...Task[]];
    const showProgress = (): void => onProgress(tasks.reduce((sum, task) => sum + (task.bytesRead[0] as number), 0));
    const replies = others.map((task, index) => scanOnWorker(workers[index] as Worker, task));
    const results = (await Promise.all([scanShare(own, showProgress), ...replies])).flat();
    const byShard = new Map(tasks.flatMap((task) => task.shards).map((shard, index) => [shard, results[index]]));
    return shards.map((shard) => byShard.get(shard) as ShardResult);
  }

  const count = (workers.length + 1) * (files.length > 1 ? SHARDS_PER_THREAD : 1);
  const sizing = { shardBytes: Math.ceil(weightOf(files) / count), headStart: START_BYTES };
  try {
    return await runSchedule(fileSet, await makeSchedule(fileSet, sizing), {}, scanAll);
  } finally {
    for (const worker of workers) worker.unref();
  }
}

/** Gives each shard, heaviest first, to the thread that has least so far. Threads that get none are left out. */
function deal(shards: Shard[], threads: number): Shard[][] {
  const hands = Array.from({ length: Math.min(threads, shards.length) }, () => ({ weight: 0, shards: [] as Shard[] }));
  for (const shard of shards.toSorted((a, b) => b.weight - a.weight)) {
    const hand = hands.reduce((least, other) => (other.weight < least.weight ? other : least));
    hand.weight += shard.weight;
    hand.shards.push(shard);
  }
  return hands.map((hand) => hand.shards);
}

async function scanOnWorker(worker: Worker, task: Task): Promise<ShardResult[]> {
  worker.ref();
  worker.postMessage(task);
  const [reply] = (await once(worker, 'message')) as [Reply];
  if ('partials' in reply) return reply.partials;
  throw Object.assign(new JobError(reply.fault.code, reply.fault.message), reply.fault);
}
