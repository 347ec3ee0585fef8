import type { RejectedRow } from '@tallyline/contracts';
import type { CharsetFindings } from '../evidence/charset-evidence.ts';
import type { DateFindings } from '../evidence/date-evidence.ts';
import type { NumberFindings } from '../evidence/number-evidence.ts';
import type { Notes } from './notes.ts';
import type { Range } from './ranges.ts';

export interface RowCounts {
  counted: number;
  skipped: number;
  ignored: number;
  filtered: number;
}

/** Its lines count from 0 at the start of the range. */
export interface Findings {
  rows: RowCounts;
  notes: Notes;
  numbers: NumberFindings;
  dates: DateFindings;
  charset: CharsetFindings;
  currencies: string[];
  firstReject: RejectedRow | null;
}

/** Where a scan went. */
export interface Extent {
  /** Where its first row began, and where the row after its last would begin. */
  begin: number;
  end: number;
  lines: number;
}

/** All of a partial result but its totals and rejected rows: a few kilobytes of plain JSON. */
export interface Summary extends Extent, Findings {
  range: Range;
  /** A limit that stopped the scan. It fails the job only once the scan is known to have begun at a true row. */
  fault: { message: string; line: number | null } | null;
}
