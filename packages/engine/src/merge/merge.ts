import type { RejectedRow } from '@tallyline/contracts';
import type { Plan } from '../plan/plan.ts';
import { Groups } from '../scan/groups.ts';
import { MAX_REJECTS } from '../scan/judge.ts';
import { batchesIn, type Partial } from '../scan/partial.ts';
import type { Summary } from '../scan/summary.ts';
import { Result } from './result.ts';
import { review, tallyOf } from './review.ts';

/** Adds up the partials of all ranges, in the file's order. It holds only one of them at a time. */
export async function merge(plan: Plan, partials: Iterable<Partial> | AsyncIterable<Partial>): Promise<Result> {
  const groups = new Groups(plan.limits.maxGroups);
  const rejects: RejectedRow[] = [];
  const summaries: Summary[] = [];
  let line = plan.table.firstLine;
  for await (const { summary, body } of partials) {
    for (const batch of batchesIn(body)) {
      if ('rejects' in batch) {
        rejects.push(...placeRejects(batch.rejects.slice(0, MAX_REJECTS - rejects.length), line));
        continue;
      }
      for (const [index, key] of batch.keys.entries()) {
        const total = BigInt(batch.totals[index] as string);
        groups.append(key, total, batch.rows[index] as number, batch.latest[index] as number);
      }
    }
    groups.tidy();
    summaries.push(summary);
    line += summary.lines;
  }

  const tally = tallyOf(plan, summaries);
  const rowsTotalled = groups.rows.reduce((sum, rows) => sum + rows, 0);
  if (review(plan, summaries).next !== 'merge' || rowsTotalled !== tally.rows.counted) {
    throw new Error('The partial results do not make up the file');
  }
  return new Result(plan, tally, groups, rejects);
}

export function placeRejects(rejects: readonly RejectedRow[], firstLine: number): RejectedRow[] {
  return rejects.map((reject) => ({ ...reject, line: firstLine + reject.line }));
}
