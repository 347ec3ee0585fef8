import type { ReadOptions } from '@tallyline/contracts';
import { analyse } from '@tallyline/engine';
import { borrowing } from '../../packages/csv/src/testing/sources.ts';

const LIMITS = { maxGroups: 1_000_000, maxUnpackedBytes: 1 << 30 };

/** What the engine makes of a file, as plain values. */
export async function read(file: Uint8Array | string, options: ReadOptions = {}, chunkBytes = 1 << 16) {
  const bytes = typeof file === 'string' ? Buffer.from(file) : file;
  const result = await analyse(borrowing(bytes, chunkBytes), { options, limits: LIMITS });
  const rows = [...result.rows()];
  return {
    totals: Object.fromEntries(rows.map((row) => [row.department, row.totalExact])),
    dates: Object.fromEntries(rows.map((row) => [row.department, row.date])),
    counts: result.counts,
    detected: result.detected,
    warnings: result.warnings,
    rejects: [...result.rejects],
  };
}

/** A result or, for a fault of the file, its code and message. Any other error is thrown. */
export const outcome = (...args: Parameters<typeof read>) =>
  read(...args).catch((error) => {
    if (error.name !== 'JobError' || error.code === 'INTERNAL') throw error;
    return { code: error.code as string, message: error.message as string };
  });
