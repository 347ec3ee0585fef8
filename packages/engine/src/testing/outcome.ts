import type { ReadOptions } from '@tallyline/contracts';
import { JobError } from '@tallyline/contracts/errors';
import { sourceOf } from '@tallyline/csv';
import { analyse, FileSet, makeSchedule, pack, type Result, runSchedule, scanShard } from '../index.ts';

export const LIMITS = { maxGroups: 1_000_000, maxUnpackedBytes: 1 << 30 };

export const sourceFrom = (file: string | Uint8Array, chunkBytes?: number) => sourceOf(Buffer.from(file), chunkBytes);

/** Files by name. */
export function filesOf(files: Record<string, string | Uint8Array>, options: ReadOptions = {}, limits = LIMITS) {
  const inputs = Object.entries(files).map(([name, file]) => {
    const source = sourceFrom(file);
    return { name, size: source.size, open: async () => source };
  });
  return new FileSet(inputs, { options, limits });
}

const throughJson = <Value>(value: Value): Value => JSON.parse(JSON.stringify(value));

/** Scans one shard at a time, and sends schedule and summary through JSON as a queue would. */
export async function inShards(files: FileSet, shardBytes: number) {
  return runSchedule(files, await makeSchedule(files, { shardBytes }), {}, async (schedule, shards) => {
    const stored = throughJson(schedule);
    const partials = [];
    for (const shard of shards) {
      const { summary, body } = pack(await scanShard(files, stored, throughJson(shard)));
      partials.push({ summary: throughJson(summary), body });
    }
    return partials;
  });
}

/** All that a user can see of a result or a failure. */
export async function outcomeOf(run: () => Promise<Result>) {
  try {
    const result = await run();
    const { counts, detected, warnings, rejects } = result;
    return { counts, detected, warnings, rejects, rows: [...result.rows()], trend: [...result.trend()] };
  } catch (error) {
    if (!(error instanceof JobError)) throw error;
    return { code: error.code, message: error.message, choices: error.choices };
  }
}

export const read = (file: string | Uint8Array, options: ReadOptions = {}, limits = LIMITS) =>
  analyse(sourceFrom(file), { options, limits });

export const totalsOf = (result: Result) =>
  Object.fromEntries([...result.rows()].map((row) => [row.department, row.totalExact]));

export const warningCodes = (result: Result) => result.warnings.map(({ code }) => code);

export async function textOf(chunks: AsyncIterable<Uint8Array>) {
  const all: Uint8Array[] = [];
  for await (const chunk of chunks) all.push(chunk);
  return Buffer.concat(all).toString();
}
