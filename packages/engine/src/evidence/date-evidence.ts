import type { DateCell, DateOrder } from '../values/dates.ts';

const COUNTS = ['dmy', 'mdy', 'ymd', 'dayFirstOnly', 'monthFirstOnly', 'swappable', 'slashed'] as const;

/** Counts of the dates whose order is open: those valid under each order, and so on. */
export interface DateFindings extends Record<(typeof COUNTS)[number], number> {
  /** For dates like 23/08/15, a bit for each value seen in the first field and in the last. */
  firstFields: number;
  lastFields: number;
  /** The order of the first date that shows its own. */
  written: DateOrder | null;
}

export interface OrderDecision {
  order: DateOrder;
  certainty: 'unneeded' | 'sure' | 'assumed' | 'contested';
  /** The other order that an assumed or contested column might have. */
  rival: DateOrder;
}

/** What a column's cells say about the order of day, month and year. */
export class DateEvidence {
  readonly findings: DateFindings = {
    ...{ dmy: 0, mdy: 0, ymd: 0, dayFirstOnly: 0, monthFirstOnly: 0, swappable: 0, slashed: 0 },
    ...{ firstFields: 0, lastFields: 0, written: null },
  };

  add(cell: DateCell | undefined, count: number): void {
    if (cell === undefined) return;
    const { findings } = this;
    if (cell.order !== 'open') {
      findings.written ??= cell.order;
      return;
    }
    const { dmy, mdy, ymd } = cell;
    if (dmy) findings.dmy += count;
    if (mdy) findings.mdy += count;
    if (ymd) findings.ymd += count;
    if (dmy && !mdy) findings.dayFirstOnly += count;
    if (mdy && !dmy) findings.monthFirstOnly += count;
    if (dmy && mdy && dmy !== mdy) findings.swappable += count;
    if (cell.slashed) findings.slashed += count;
    if (dmy && ymd) {
      findings.firstFields |= 1 << (dmy % 100);
      findings.lastFields |= 1 << (ymd % 100);
    }
  }

  absorb(other: DateFindings): void {
    const { findings } = this;
    for (const name of COUNTS) findings[name] += other[name];
    findings.firstFields |= other.firstFields;
    findings.lastFields |= other.lastFields;
    findings.written ??= other.written;
  }

  /** With no evidence, slashes suggest an American file, unless semicolons suggest a European one. */
  decide(semicolons: boolean): OrderDecision {
    const { dmy, mdy, ymd, dayFirstOnly, monthFirstOnly, swappable, slashed, firstFields, lastFields } = this.findings;
    if (dmy + mdy + ymd === 0) return { order: 'dmy', certainty: 'unneeded', rival: 'mdy' };
    const yearsVaryMore = bitCount(firstFields) < bitCount(lastFields);
    // One impossible day, such as 31/04/23, must not turn a column round: years vary less than days do.
    if (ymd > Math.max(dmy, mdy) && (yearsVaryMore || dmy * 2 < ymd)) {
      return { order: 'ymd', certainty: 'sure', rival: 'dmy' };
    }

    const guess = slashed > 0 && !semicolons ? 'mdy' : 'dmy';
    const order = dmy === mdy ? guess : dmy > mdy ? 'dmy' : 'mdy';
    const rival = order === 'dmy' ? 'mdy' : 'dmy';
    if (dmy === mdy && swappable + dayFirstOnly > 0) return { order, certainty: 'assumed', rival };
    if (order === 'dmy' && ymd >= dmy && yearsVaryMore) return { order, certainty: 'assumed', rival: 'ymd' };
    return { order, certainty: Math.min(dayFirstOnly, monthFirstOnly) > 0 ? 'contested' : 'sure', rival };
  }
}

const bitCount = (bits: number): number => (bits >>> 0).toString(2).replaceAll('0', '').length;
