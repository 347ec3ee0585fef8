import { isDeepStrictEqual } from 'node:util';
import { JobError } from '@tallyline/contracts/errors';
import { type Name, namesAtStart } from '../classify/cell-rules.ts';
import type { ScanRange, Summary } from '../classify/summary.ts';
import { Tally } from '../classify/tally.ts';
import type { Plan } from '../plan/plan.ts';
import { correctPlan } from './corrections.ts';
import { correctLayout } from './late-rows.ts';

export interface Rescan {
  index: number;
  range: ScanRange;
}

export type Review =
  | { next: 'merge' }
  /** Scan these ranges in place of those at their indexes, then review again. */
  | { next: 'rescan'; ranges: Rescan[] }
  /** Split and scan everything again by this plan, then review again. It happens at most four times. */
  | { next: 'replan'; plan: Plan };

/** Checks that the ranges meet and that the whole file bears the plan out. Throws if a range passed a limit. */
export function review(plan: Plan, summaries: readonly Summary[]): Review {
  const ranges = findMisfits(plan, summaries);
  if (ranges.length > 0) return { next: 'rescan', ranges };

  const tally = tallyOf(plan, summaries);
  const corrected = correctPlan(plan, tally) ?? correctLayout(plan, tally, summaries);
  return corrected ? { next: 'replan', plan: corrected } : { next: 'merge' };
}

export function tallyOf(plan: Plan, summaries: readonly Summary[]): Tally {
  const tally = new Tally(plan.table);
  let line = plan.table.firstLine;
  for (const summary of summaries) {
    tally.absorb(summary, line);
    line += summary.lines;
  }
  return tally;
}

/**
 * A scan guesses two things about what lies before its range: that it is not inside a quoted cell, and, for `#section`
 * or `blankNames=fill`, which names stand above. This finds the ranges that guessed wrong.
 */
function findMisfits(plan: Plan, summaries: readonly Summary[]): Rescan[] {
  const { table } = plan;
  const misfits: Rescan[] = [];
  let expected: number | undefined = table.firstByte;
  let line = table.firstLine;
  /** Undefined after a range whose last names cannot be trusted. */
  let above: Name[] | undefined = namesAtStart(plan);
  for (const [index, { range, begin, end, lines, carried, fault }] of summaries.entries()) {
    if (expected !== undefined && begin !== expected) {
      misfits.push({ index, range: { start: expected, end: Math.max(expected, range.end), above } });
      // Where it will end is not known, unless one long row covers it whole.
      if (expected < range.end) expected = above = undefined;
      continue;
    }
    const names: Name[] | undefined = above;
    if (names?.some((name, key) => !isDeepStrictEqual(name, carried[key]?.assumed))) {
      misfits.push({ index, range: { ...range, above } });
    }
    if (fault && misfits.length === 0) {
      const place = fault.line === null ? '' : `Line ${line + fault.line}: `;
      throw new JobError(
        'LIMIT_EXCEEDED',
        place + fault.message,
        [],
        fault.line === null ? {} : { line: line + fault.line },
      );
    }
    expected = fault || begin < 0 ? undefined : end;
    above = expected === undefined ? undefined : names?.map((name, key) => carried[key]?.last ?? name);
    line += lines;
  }
  return misfits;
}
