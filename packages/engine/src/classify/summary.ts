import type { RejectedRow } from '@tallyline/contracts';
import type { CharsetFindings } from '../evidence/charset-evidence.ts';
import type { DateFindings } from '../evidence/date-evidence.ts';
import type { NumberFindings } from '../evidence/number-evidence.ts';
import type { PrintedRow } from '../plan/layout.ts';
import type { ByteRange } from '../read/ranges.ts';
import type { Extent } from '../read/text-walk.ts';
import type { Name } from './cell-rules.ts';
import type { Notes } from './notes.ts';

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
  /** One for each of the query's inputs, as for `currencies`. */
  numbers: NumberFindings[];
  dates: DateFindings;
  charset: CharsetFindings;
  currencies: string[][];
  /** For each of the table's qualifiers, its values in the counted rows. */
  qualifiers: string[][];
  /** The last rows that have a number, and the first of those that stand out. */
  tail: PrintedRow[];
  standouts: PrintedRow[];
  /** The first header of another table past the sample. */
  otherTable: { position: number; line: number } | null;
  firstReject: RejectedRow | null;
}

/** The part of a file that one scan takes. */
export interface ScanRange extends ByteRange {
  /** The names that the keys carry into the range, once `review` knows it. */
  above?: Name[];
}

/** All of a partial result but its totals and rejected rows: a few kilobytes of plain JSON. */
export interface Summary extends Extent, Findings {
  range: ByteRange;
  /** For each key, the name that the scan took to be above its first row, and its own last name if it had one. */
  carried: { assumed: Name; last: Name | null }[];
  /** The range's total in the table's `checked` column, if `review` has rows past the sample to check. */
  total: string | null;
  /** A limit that stopped the scan. It fails the job only once the scan is known to have begun at a true row. */
  fault: { message: string; line: number | null } | null;
}
