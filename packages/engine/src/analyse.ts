import type { Source } from '@tallyline/csv';
import { FileSet } from './files/file-set.ts';
import { mergeShards, type Result, type ShardResult } from './files/result.ts';
import { scanShard } from './files/scan-shard.ts';
import { makeSchedule, reschedule, type Schedule, type Shard } from './files/schedule.ts';
import type { AnalysisRequest, Watch } from './request.ts';

/** Scans the shards of one round, in any order or all at once, and gives their results in the order of the shards. */
export type Scanner = (schedule: Schedule, shards: Shard[]) => Promise<ShardResult[]>;

/** Totals one file on this thread. */
export function analyse(source: Source, request: AnalysisRequest, watch: Watch = {}): Promise<Result> {
  return analyseFiles(new FileSet([{ name: '', size: source.size, open: async () => source }], request), watch);
}

/** Totals files on this thread, each as one range. Progress falls back if a plan is corrected. */
export async function analyseFiles(files: FileSet, watch: Watch = {}): Promise<Result> {
  return runSchedule(files, await makeSchedule(files, { shardBytes: Number.POSITIVE_INFINITY }), watch);
}

/** Every step after the first schedule, with the results kept in memory. Without a scanner, on this thread. */
export async function runSchedule(files: FileSet, first: Schedule, watch: Watch, scanner?: Scanner): Promise<Result> {
  async function scanHere(schedule: Schedule, shards: Shard[]): Promise<ShardResult[]> {
    const scanned: ShardResult[] = [];
    for (const shard of shards) scanned.push(await scanShard(files, schedule, shard, watch));
    return scanned;
  }

  let done = new Map<number, ShardResult>();
  for (let schedule = first; ; ) {
    const due = schedule.shards.filter(({ id }) => !done.has(id));
    const scanned = await (scanner ?? scanHere)(schedule, due);
    for (const [index, { id }] of due.entries()) done.set(id, scanned[index] as ShardResult);
    const results = schedule.shards.map(({ id }) => done.get(id) as ShardResult);
    const summaries = results.map(({ summary }) => summary);
    const next = await reschedule(files, schedule, summaries);
    if (!next) return mergeShards(files, schedule, results, watch);
    const kept = new Set(next.shards.map(({ id }) => id));
    done = new Map([...done].filter(([id]) => kept.has(id)));
    schedule = next;
  }
}
