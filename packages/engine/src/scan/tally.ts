import type { RejectedRow } from '@tallyline/contracts';
import { CharsetEvidence } from '../evidence/charset-evidence.ts';
import { DateEvidence } from '../evidence/date-evidence.ts';
import { NumberEvidence } from '../evidence/number-evidence.ts';
import { addNote, type NoteKind, type Notes } from './notes.ts';
import type { Findings, RowCounts } from './summary.ts';

/** What some rows showed, apart from their totals. A scan fills one; a merge adds those of all ranges into one. */
export class Tally {
  readonly rows: RowCounts = { counted: 0, skipped: 0, ignored: 0, filtered: 0 };
  readonly notes: Notes = {};
  readonly numbers = new NumberEvidence();
  readonly dates = new DateEvidence();
  readonly charset = new CharsetEvidence();
  readonly currencies = new Set<string>();
  firstReject: RejectedRow | null = null;

  /** Adds the findings of the range that comes next in the file and begins on `firstLine`. */
  absorb(findings: Findings, firstLine: number): void {
    for (const kind of Object.keys(this.rows) as (keyof RowCounts)[]) this.rows[kind] += findings.rows[kind];
    for (const [kind, note] of Object.entries(findings.notes)) {
      addNote(this.notes, kind as NoteKind, { ...note, line: firstLine + note.line });
    }
    this.numbers.absorb(findings.numbers);
    this.dates.absorb(findings.dates);
    this.charset.absorb(findings.charset);
    for (const currency of findings.currencies) this.currencies.add(currency);
    const reject = findings.firstReject;
    this.firstReject ??= reject && { ...reject, line: firstLine + reject.line };
  }

  findings(): Findings {
    return {
      rows: this.rows,
      notes: this.notes,
      numbers: this.numbers.findings,
      dates: this.dates.findings,
      charset: this.charset.findings,
      currencies: [...this.currencies].sort(),
      firstReject: this.firstReject,
    };
  }
}
