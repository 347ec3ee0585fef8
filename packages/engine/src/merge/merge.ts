import type { RejectedRow } from '@tallyline/contracts';
import { Groups } from '../groups/groups.ts';
import type { Plan } from '../plan/plan.ts';
import { MAX_REJECTS } from '../scan/judge.ts';
import { type Partial, readBody } from '../scan/partial.ts';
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
    const partial = readBody(body);
    groups.addSorted(partial.groups);
    for (const reject of placeRejects(partial.rejects.slice(0, MAX_REJECTS - rejects.length), line))
      rejects.push(reject);
    summaries.push(summary);
    line += summary.lines;
  }

  const tally = tallyOf(plan, summaries);
  const table = groups.table();
  if (review(plan, summaries).next !== 'merge' || table.overall().rows(0) !== tally.rows.counted) {
    throw new Error('The partial results do not make up the file');
  }
  return new Result(plan, tally, table, rejects);
}

export function placeRejects(rejects: readonly RejectedRow[], firstLine: number): RejectedRow[] {
  return rejects.map((reject) => ({ ...reject, line: firstLine + reject.line }));
}
