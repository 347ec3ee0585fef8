import { JobError } from '@tallyline/contracts/errors';
import type { Plan } from '../plan/plan.ts';
import type { Range } from '../scan/ranges.ts';
import type { Summary } from '../scan/summary.ts';
import { Tally } from '../scan/tally.ts';
import { correctPlan } from './corrections.ts';
import { refuseUnsound } from './refusals.ts';

export interface Rescan {
  index: number;
  range: Range;
}

export type Review =
  | { next: 'merge' }
  /** Scan these ranges in place of those at their indexes, then review again. */
  | { next: 'rescan'; ranges: Rescan[] }
  /** Split and scan everything again by this plan, then review again. It happens at most twice. */
  | { next: 'replan'; plan: Plan };

/** Checks that the ranges meet and that the whole file bears the plan out. Throws if the job must fail. */
export function review(plan: Plan, summaries: readonly Summary[]): Review {
  const ranges = findMisfits(plan, summaries);
  if (ranges.length > 0) return { next: 'rescan', ranges };

  const tally = tallyOf(plan, summaries);
  const corrected = correctPlan(plan, tally);
  if (corrected) return { next: 'replan', plan: corrected };
  refuseUnsound(plan, tally);
  return { next: 'merge' };
}

export function tallyOf(plan: Plan, summaries: readonly Summary[]): Tally {
  const tally = new Tally();
  let line = plan.table.firstLine;
  for (const summary of summaries) {
    tally.absorb(summary, line);
    line += summary.lines;
  }
  return tally;
}

/** The ranges that did not begin where the one before ended, because that was inside a quoted cell. */
function findMisfits({ table }: Plan, summaries: readonly Summary[]): Rescan[] {
  const misfits: Rescan[] = [];
  let expected: number | undefined = table.firstByte;
  let line = table.firstLine;
  for (const [index, { range, begin, end, lines, fault }] of summaries.entries()) {
    if (expected !== undefined && begin !== expected) {
      misfits.push({ index, range: { start: expected, end: Math.max(expected, range.end) } });
      // Where it will end is not known, unless one long row covers it whole.
      if (expected < range.end) expected = undefined;
      continue;
    }
    if (fault && misfits.length === 0) {
      const place = fault.line === null ? '' : `Line ${line + fault.line}: `;
      throw new JobError('LIMIT_EXCEEDED', place + fault.message);
    }
    expected = fault || begin < 0 ? undefined : end;
    line += lines;
  }
  return misfits;
}
