import type { RejectedRow } from '@tallyline/contracts';
import { MAX_REJECTS } from '../classify/collector.ts';
import type { Summary } from '../classify/summary.ts';
import { slotsOf } from '../groups/figures.ts';
import { Groups } from '../groups/groups.ts';
import type { Plan } from '../plan/plan.ts';
import { type PartialResult, readBody } from '../scan/partial.ts';
import { Result } from './result.ts';
import { review, tallyOf } from './review.ts';

/** Adds up the partials of all ranges, in the file's order. It holds only one of them at a time. */
export async function merge(
  plan: Plan,
  partials: Iterable<PartialResult> | AsyncIterable<PartialResult>,
): Promise<Result> {
  const groups = new Groups(slotsOf(plan.query), plan.limits.maxGroups);
  const rejects: RejectedRow[] = [];
  const summaries: Summary[] = [];
  let line = plan.table.firstLine;
  for await (const { summary, body } of partials) {
    const partial = readBody(groups.slots, body);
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
