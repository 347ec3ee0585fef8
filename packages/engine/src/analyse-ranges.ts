import { merge } from './merge/merge.ts';
import type { Result } from './merge/result.ts';
import { review } from './merge/review.ts';
import type { Plan } from './plan/plan.ts';
import type { Partial } from './scan/partial.ts';
import { type Range, split } from './scan/ranges.ts';

export type Scanner = (plan: Plan, range: Range) => Promise<Partial>;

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
    const verdict = review(
      plan,
      partials.map(({ summary }) => summary),
    );
    if (verdict.next === 'merge') return merge(plan, partials);
    if (verdict.next === 'replan') return analyseRanges(verdict.plan, size, shardBytes, scanner, headStart);
    await Promise.all(
      verdict.ranges.map(async ({ index, range }) => {
        partials[index] = await scanner(plan, range);
      }),
    );
  }
}
