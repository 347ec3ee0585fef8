import type { ScanRange, Summary } from '../classify/summary.ts';
import { review, tallyOf } from '../merge/review.ts';
import type { Plan } from '../plan/plan.ts';
import { split } from '../read/ranges.ts';
import type { Watch } from '../request.ts';
import { type FileSet, naming, orderOf, type Part } from './file-set.ts';
import { planPart } from './plan-part.ts';
import { poolStyles, type Styles, stylesOf } from './styles.ts';

/*
 * A job's work is cut into shards of about `shardBytes` each, which any thread of any processor may scan. Small parts
 * are batched, and each is planned where it is read. A large part is planned here, and split into ranges.
 */

/** Planning a part and reporting on it take about as long as scanning this many bytes. */
const PART_WEIGHT = 256 << 10;
/** A file over this share of a shard is listed here, since its members or sheets may be worth spreading. */
const LISTED_SHARE = 1 / 16;

interface Work {
  /** Distinct among all the shards of a job, in any round. */
  id: number;
  /** The stored bytes that it adds to the job's progress, and the name to add them under. A second reading has 0. */
  bytes: number;
  progressKey: string;
  weight: number;
}

export interface Batch extends Work {
  /** Parts, and the indexes of files whose parts the batch must list itself. */
  items: (Part | number)[];
  /** These parts have waited for their families' styles, and must not wait again. */
  hasWaited: boolean;
}

export interface Slice extends Work {
  /** An index into the schedule's `splits`. */
  split: number;
  range: ScanRange;
}

export type Shard = Batch | Slice;

/** Plain JSON. The slices of one part stand together, in the file's order. */
export interface Schedule {
  shards: Shard[];
  splits: { part: Part; plan: Plan }[];
  /** What the files that were listed here hold besides data. */
  ignored: string[];
  sizing: Sizing;
  nextId: number;
  /** The parts with open styles have been told those of their families. */
  isSettled: boolean;
}

export interface Sizing {
  shardBytes: number;
  /** A file that is the whole job has a first range longer by this. */
  headStart?: number;
}

export interface BatchSummary {
  /** Each distinct one among the parts that it totalled. */
  styles: Styles[];
  /** The parts that it left out, for their open styles. */
  waiting: { part: Part; styles: Styles }[];
}

/** All that `reschedule` needs to know of a scanned shard. Plain JSON. */
export type ShardSummary = Summary | BatchSummary;

export async function makeSchedule(files: FileSet, sizing: Sizing, watch: Watch = {}): Promise<Schedule> {
  const schedule: Schedule = { shards: [], splits: [], ignored: [], sizing, nextId: 0, isSettled: false };
  const items: Batch['items'] = [];
  for (const [file, { size }] of files.files.entries()) {
    if (size <= sizing.shardBytes * LISTED_SHARE) {
      items.push(file);
      continue;
    }
    watch.signal?.throwIfAborted();
    const { parts, ignored } = await files.list(file);
    schedule.ignored = schedule.ignored.concat(ignored);
    for (const part of parts) {
      const plan = !part.member && part.bytes > sizing.shardBytes && (await planPart(files, part, watch));
      const slices = typeof plan === 'object' ? slicesOf(schedule, schedule.splits.length, part, plan) : [];
      if (slices.length < 2) items.push(part);
      else {
        schedule.splits.push({ part, plan: plan as Plan });
        schedule.shards = schedule.shards.concat(slices);
      }
    }
  }
  schedule.shards = schedule.shards.concat(batchesOf(schedule, files, items, false));
  return schedule;
}

/**
 * Reviews a schedule whose shards have all been scanned. Undefined if they can be merged. In the schedule that it gives
 * otherwise, the shards that are done keep their ids, and the others must be scanned. Throws if the job must fail.
 */
export async function reschedule(
  files: FileSet,
  before: Schedule,
  summaries: readonly ShardSummary[],
): Promise<Schedule | undefined> {
  const schedule: Schedule = { ...before, splits: [...before.splits] };
  const slices = before.splits.map((): Slice[] => []);
  const findings = before.splits.map((): Summary[] => []);
  const batches: Batch[] = [];
  const batchSummaries: BatchSummary[] = [];
  for (const [index, shard] of before.shards.entries()) {
    if ('items' in shard) {
      batches.push(shard);
      batchSummaries.push(summaries[index] as BatchSummary);
    } else {
      slices[shard.split]?.push(shard);
      findings[shard.split]?.push(summaries[index] as Summary);
    }
  }
  const replan = (index: number, part: Part, plan: Plan): void => {
    schedule.splits[index] = { part, plan };
    slices[index] = slicesOf(schedule, index, part, plan);
  };
  const next = (): Schedule | undefined =>
    schedule.nextId === before.nextId ? undefined : { ...schedule, shards: [...slices.flat(), ...batches] };

  for (const [index, { part, plan }] of before.splits.entries()) {
    const outcome = await naming(part, () => review(plan, findings[index] as Summary[]));
    if (outcome.next === 'replan') replan(index, part, outcome.plan);
    if (outcome.next !== 'rescan') continue;
    const own = slices[index] as Slice[];
    for (const { index: at, range } of outcome.ranges)
      own[at] = { ...(own[at] as Slice), id: schedule.nextId++, range };
  }
  if (next() || before.isSettled) return next();

  // Every part has now shown what it can of its styles.
  schedule.isSettled = true;
  const splitStyles = before.splits.map(({ plan }, index) => stylesOf(plan, tallyOf(plan, findings[index] ?? [])));
  const waiting = batchSummaries.flatMap((summary) => summary.waiting);
  const settle = poolStyles([
    ...splitStyles,
    ...batchSummaries.flatMap(({ styles }) => styles),
    ...waiting.map(({ styles }) => styles),
  ]);
  const withStyles = (part: Part, styles: Styles): Part => ({
    ...part,
    options: { ...part.options, ...settle(styles) },
  });
  for (const [index, { part }] of before.splits.entries()) {
    const styles = splitStyles[index] as Styles;
    if (Object.keys(settle(styles)).length === 0) continue;
    const settled = withStyles(part, styles);
    replan(index, settled, (await planPart(files, settled, {})) as Plan);
  }
  const parts = waiting.map(({ part, styles }) => withStyles(part, styles));
  for (const batch of batchesOf(schedule, files, parts, true)) batches.push(batch);
  return next();
}

function slicesOf(schedule: Schedule, index: number, part: Part, plan: Plan): Slice[] {
  const { shardBytes, headStart } = schedule.sizing;
  return split(plan, part.bytes, shardBytes, part.isAlone ? headStart : 0).map((range, at) => {
    const bytes = range.end - range.start;
    return { id: schedule.nextId++, bytes, progressKey: `${orderOf(part)}-${at}`, weight: bytes, split: index, range };
  });
}

function batchesOf(schedule: Schedule, { files }: FileSet, items: Batch['items'], hasWaited: boolean): Batch[] {
  const { shardBytes } = schedule.sizing;
  const batches: Batch[] = [];
  for (const item of items) {
    const size = typeof item === 'number' ? (files[item]?.size as number) : item.bytes;
    const weight = PART_WEIGHT + (typeof item === 'number' ? size : item.weight);
    let batch = batches.at(-1);
    if (!batch || batch.weight >= shardBytes) {
      const progressKey = `batch-${batches.length}`;
      batch = { id: schedule.nextId++, bytes: 0, progressKey, weight: 0, items: [], hasWaited };
      batches.push(batch);
    }
    batch.items.push(item);
    batch.weight += weight;
    if (!hasWaited) batch.bytes += size;
  }
  return batches;
}
