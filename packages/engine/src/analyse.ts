import type { Source } from '@tallyline/csv';
import { placeRejects } from './merge/merge.ts';
import { Result } from './merge/result.ts';
import { review, tallyOf } from './merge/review.ts';
import { plan as makePlan } from './plan/make-plan.ts';
import type { Plan } from './plan/plan.ts';
import type { AnalysisRequest, Watch } from './request.ts';
import { scanRange } from './scan/scan.ts';

/** Every step, on this thread, with the file as one range. Progress starts again if the plan is corrected. */
export async function analyse(source: Source, request: AnalysisRequest, watch: Watch = {}): Promise<Result> {
  return analyseBy(await makePlan(source, request, watch), source, watch);
}

export async function analyseBy(plan: Plan, source: Source, watch: Watch, useKernel = true): Promise<Result> {
  const { summary, groups, rejects } = await scanRange(plan, source, { start: 0, end: source.size }, watch, useKernel);
  const outcome = review(plan, [summary]);
  if (outcome.next === 'replan') return analyseBy(outcome.plan, source, watch, useKernel);
  return new Result(plan, tallyOf(plan, [summary]), groups, placeRejects(rejects, plan.table.firstLine));
}
