import type { RejectedRow } from '@tallyline/contracts';
import { MAX_REJECTS } from '../classify/collector.ts';
import type { Summary } from '../classify/summary.ts';
import type { Tally } from '../classify/tally.ts';
import { slotsOf } from '../groups/figures.ts';
import type { GroupTable } from '../groups/group-table.ts';
import { Groups } from '../groups/groups.ts';
import type { Plan } from '../plan/plan.ts';
import type { Scanned } from '../scan/scan.ts';
import { review, tallyOf } from './review.ts';

/** What all the rows of one file came to. */
export interface Merged {
  tally: Tally;
  groups: GroupTable;
  rejects: RejectedRow[];
}

/** Adds up the scans of a file's ranges, which must come in the file's order. */
export class RangeMerger {
  readonly #plan: Plan;
  readonly #groups: Groups;
  readonly #rejects: RejectedRow[] = [];
  readonly #summaries: Summary[] = [];
  #line: number;

  constructor(plan: Plan) {
    this.#plan = plan;
    this.#groups = new Groups(slotsOf(plan.query), plan.limits.maxGroups);
    this.#line = plan.table.firstLine;
  }

  add({ summary, groups, rejects }: Scanned): void {
    this.#groups.addSorted(groups);
    const kept = rejects.slice(0, MAX_REJECTS - this.#rejects.length);
    for (const reject of placeRejects(kept, this.#line)) this.#rejects.push(reject);
    this.#summaries.push(summary);
    this.#line += summary.lines;
  }

  close(): Merged {
    const tally = tallyOf(this.#plan, this.#summaries);
    const groups = this.#groups.table();
    if (review(this.#plan, this.#summaries).next !== 'merge' || groups.overall().rows(0) !== tally.rows.counted) {
      throw new Error('The partial results do not make up the file');
    }
    return { tally, groups, rejects: this.#rejects };
  }
}

/** Turns their lines within a range into lines of the file, in place: there may be 100,000. */
export function placeRejects(rejects: RejectedRow[], firstLine: number): RejectedRow[] {
  for (const reject of rejects) reject.line += firstLine;
  return rejects;
}
