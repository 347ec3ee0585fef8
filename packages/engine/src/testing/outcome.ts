import type { ReadOptions } from '@tallyline/contracts';
import { JobError } from '@tallyline/contracts/errors';
import { sourceOf } from '@tallyline/csv';
import { analyse, type Result } from '../index.ts';

export const LIMITS = { maxGroups: 1_000_000, maxUnpackedBytes: 1 << 30 };

export const sourceFrom = (file: string | Uint8Array, chunkBytes?: number) => sourceOf(Buffer.from(file), chunkBytes);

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
