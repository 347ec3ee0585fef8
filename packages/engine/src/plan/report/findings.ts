import type { RowRole } from '../layout.ts';
import type { Run } from './runs.ts';

export interface StudyTerms {
  /** The sample reaches the table's end. */
  complete: boolean;
  /** Whether the query would count the row if it were data: it has its names, and passes the filters. */
  counts(row: number): boolean;
  /** The rows above the header, which a page break repeats. */
  titles: readonly (readonly string[])[];
  wantsSections: boolean;
  findsSums: boolean;
}

export interface Study {
  /** One for each row of the body. */
  roles: RowRole[];
  /** The sums that arithmetic bore out. */
  runs: Map<number, Run>;
  /** A table of records, each with its amount: it has no sums, headings or titles, and needs no rules. */
  isPlain: boolean;
}
