import type { RejectedRow } from '@tallyline/contracts';
import { CharsetEvidence } from '../evidence/charset-evidence.ts';
import { DateEvidence } from '../evidence/date-evidence.ts';
import { NumberEvidence } from '../evidence/number-evidence.ts';
import type { PrintedRow } from '../plan/layout.ts';
import type { Table } from '../plan/plan.ts';
import { addNote, type NoteKind, type Notes } from './notes.ts';
import type { Findings, RowCounts } from './summary.ts';

/** A grand total may have a few remarks below it, such as an average. */
export const TAIL_ROWS = 8;
export const MAX_STANDOUTS = 200;

/** What some rows showed, apart from their totals. A scan fills one; a merge adds those of all ranges into one. */
export class Tally {
  readonly rows: RowCounts = { counted: 0, skipped: 0, ignored: 0, filtered: 0 };
  readonly notes: Notes = {};
  /** One for each of the query's inputs, as for `currencies`. */
  readonly numbers: NumberEvidence[];
  readonly dates = new DateEvidence();
  readonly charset = new CharsetEvidence();
  readonly currencies: Set<string>[];
  readonly qualifiers: Set<string>[];
  tail: PrintedRow[] = [];
  readonly standouts: PrintedRow[] = [];
  otherTable: Findings['otherTable'] = null;
  firstReject: RejectedRow | null = null;

  constructor({ inputs: { length: inputs }, qualifiers }: Table) {
    this.qualifiers = qualifiers.map(() => new Set());
    this.numbers = Array.from({ length: inputs }, () => new NumberEvidence());
    this.currencies = Array.from({ length: inputs }, () => new Set());
  }

  /** Adds the findings of the range that comes next in the file and begins on `firstLine`. */
  absorb(findings: Findings, firstLine: number): void {
    for (const kind of Object.keys(this.rows) as (keyof RowCounts)[]) this.rows[kind] += findings.rows[kind];
    for (const [kind, note] of Object.entries(findings.notes)) {
      addNote(this.notes, kind as NoteKind, { ...note, line: firstLine + note.line });
    }
    for (const [input, numbers] of findings.numbers.entries()) this.numbers[input]?.absorb(numbers);
    this.dates.absorb(findings.dates);
    this.charset.absorb(findings.charset);
    for (const [input, currencies] of findings.currencies.entries()) {
      for (const currency of currencies) this.currencies[input]?.add(currency);
    }
    for (const [index, values] of findings.qualifiers.entries()) {
      for (const value of values) this.qualifiers[index]?.add(value);
    }
    const placed = <Found extends { line: number }>(row: Found): Found => ({ ...row, line: firstLine + row.line });
    this.tail = [...this.tail, ...findings.tail.map(placed)].slice(-TAIL_ROWS);
    this.standouts.push(...findings.standouts.slice(0, MAX_STANDOUTS - this.standouts.length).map(placed));
    this.otherTable ??= findings.otherTable && placed(findings.otherTable);
    const reject = findings.firstReject;
    this.firstReject ??= reject && placed(reject);
  }

  findings(): Findings {
    return {
      rows: this.rows,
      notes: this.notes,
      numbers: this.numbers.map(({ findings }) => findings),
      dates: this.dates.findings,
      charset: this.charset.findings,
      currencies: this.currencies.map((currencies) => [...currencies].sort()),
      qualifiers: this.qualifiers.map((values) => [...values].sort()),
      tail: this.tail,
      standouts: this.standouts,
      otherTable: this.otherTable,
      firstReject: this.firstReject,
    };
  }
}
