import type { ScanRange } from './classify/summary.ts';
import { merge } from './merge/merge.ts';
import type { Result } from './merge/result.ts';
import { review } from './merge/review.ts';
import type { Plan } from './plan/plan.ts';
import { split } from './read/ranges.ts';
import type { PartialResult } from './scan/partial.ts';

export type Scanner = (plan: Plan, range: ScanRange) => Promise<PartialResult>;

/** Scans all ranges at once, again where `review` says so, and merges them. */
export async function analyseRanges(
  plan: Plan,
  size: number,
  shardBytes: number,
  scanner: Scanner,
  headStart = 0,
): Promise<Result> {
  const partials = await Promise.all(split(plan, size, shardBytes, headStart).map((range) => scanner(plan, range)));
  for (;;) {
    const outcome = review(
      plan,
      partials.map(({ summary }) => summary),
    );
    if (outcome.next === 'merge') return merge(plan, partials);
    if (outcome.next === 'replan') return analyseRanges(outcome.plan, size, shardBytes, scanner, headStart);
    await Promise.all(
      outcome.ranges.map(async ({ index, range }) => {
        partials[index] = await scanner(plan, range);
      }),
    );
  }
}
