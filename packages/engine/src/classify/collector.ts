import type { RejectedRow } from '@tallyline/contracts';
import { slotsOf } from '../groups/figures.ts';
import { keyOf, periodPart } from '../groups/group-keys.ts';
import { Groups } from '../groups/groups.ts';
import { columnLabels, labelOf, SECTION } from '../plan/column-labels.ts';
import { needsTail, type PrintedRow } from '../plan/layout.ts';
import type { Plan } from '../plan/plan.ts';
import { isBlank, type Row } from '../read/row.ts';
import { currencyOf } from '../values/currencies.ts';
import { plainFigure } from '../values/numbers.ts';
import { shorten } from '../wording.ts';
import type { Name } from './cell-rules.ts';
import { type Reading, RowClassifier, type Verdict } from './classifier.ts';
import { addNote } from './notes.ts';
import { roleOf, tellingColumn } from './row-roles.ts';
import type { Findings } from './summary.ts';
import { MAX_STANDOUTS, TAIL_ROWS, Tally } from './tally.ts';

export const MAX_REJECTS = 100_000;
const REJECT_LENGTH = 500;

/** Adds up what the rows of one range come to: groups, counts, evidence and rejects. */
export class Collector {
  readonly classifier: RowClassifier;
  readonly groups: Groups;
  readonly tally: Tally;
  readonly rejects: RejectedRow[] = [];
  readonly #plan: Plan;
  readonly #labels: string[];
  #tail: { position: number; line: number; recall: () => Row }[] = [];

  constructor(plan: Plan, above?: readonly Name[]) {
    this.classifier = new RowClassifier(plan, above);
    this.groups = new Groups(slotsOf(plan.query), plan.limits.maxGroups);
    this.tally = new Tally(plan.table);
    this.#plan = plan;
    this.#labels = columnLabels(plan.table.names);
  }

  take(row: Row, line: number): Verdict {
    const reading = this.classifier.classify(row);
    const { verdict } = reading;
    this.tally.rows[verdict.kind]++;
    if (verdict.isEvidence) this.#addEvidence(row, reading);
    for (const { kind, example } of verdict.notes) {
      const examples = example === undefined ? [] : [example === 'row' ? row.text() : row.cell(example)];
      addNote(this.tally.notes, kind, { count: 1, line, examples });
    }
    if (verdict.kind === 'counted') this.#count(row, reading);
    if (verdict.startsTable) this.tally.otherTable ??= { position: row.position, line };
    if (verdict.standsOut && this.wantsStandouts) this.tally.standouts.push(this.#printed(row, line));
    if (reading.numbers[0]?.written && needsTail(this.#plan.layout)) this.keepInTail(row.position, line, row.keep());
    if (verdict.reject && this.wantsRejects) this.listReject(verdict.reject, line, row.text());
    return verdict;
  }

  get wantsRejects(): boolean {
    return this.rejects.length < (this.#plan.limits.maxRejects ?? MAX_REJECTS);
  }

  get wantsStandouts(): boolean {
    return this.tally.standouts.length < MAX_STANDOUTS;
  }

  /** Offers a row with a number as one of the range's last. Rows may come out of order, and twice. */
  keepInTail(position: number, line: number, recall: () => Row): void {
    const { end } = this.#plan.layout;
    if (end !== null && position >= end) return;
    if (this.#tail.push({ position, line, recall }) > 8 * TAIL_ROWS) this.#trimTail();
  }

  findings(): Findings {
    this.#trimTail();
    this.tally.tail = this.#tail.map(({ recall, line }) => this.#printed(recall(), line));
    return this.tally.findings();
  }

  /** Lists a skipped row without counting it. Ask `wantsRejects` first. */
  listReject({ reason, column }: NonNullable<Verdict['reject']>, line: number, text: string): void {
    const label = column === undefined ? '' : labelOf(this.#labels, column);
    const reject = { line, reason, column: label, text: shorten(text, REJECT_LENGTH) };
    this.rejects.push(reject);
    this.tally.firstReject ??= { ...reject };
  }

  #trimTail(): void {
    this.#tail = this.#tail
      .sort((a, b) => a.position - b.position)
      .filter(({ position }, place, all) => position !== all[place + 1]?.position)
      .slice(-TAIL_ROWS);
  }

  #addEvidence(row: Row, { date, numbers }: Reading): void {
    this.tally.dates.add(date.written, 1);
    for (const [input, column] of this.#plan.table.inputs.entries()) {
      if (!row.isStoredNumber(column)) this.tally.numbers[input]?.add(numbers[input]?.written, row.cell(column), 1);
    }
  }

  #printed(row: Row, line: number): PrintedRow {
    const { table, decimals, options } = this.#plan;
    const date = this.classifier.rules.dateOf(row.cell(table.date ?? -1));
    const input = table.checked?.input ?? -1;
    const column = table.inputs[input] ?? -1;
    const hasName = (key: number): boolean =>
      key === SECTION || !isBlank(row.cell(key) || (row.mergedText?.(key) ?? ''));
    return {
      position: row.position,
      line,
      label: row.cell(tellingColumn(row)).trim().slice(0, 200),
      figure: plainFigure(row.cell(column), row.isStoredNumber(column) ? '.' : (decimals[input] ?? '.')),
      isSummary: roleOf(this.#plan, row, date).role === 'summary',
      isNamed: (options.blankNames ?? 'skip') !== 'skip' || table.keys.every(hasName),
      isDated: date.state === 'valid',
    };
  }

  #count(row: Row, { names, date, numbers, values }: Reading): void {
    const { options, query, table } = this.#plan;
    for (const [index, qualifier] of table.qualifiers.entries()) {
      const value = this.classifier.rules.qualifierOf(qualifier, row.cell(qualifier.column));
      if (value) this.tally.qualifiers[index]?.add(value);
    }
    const parts = names.map(({ text }) => text);
    if (options.period) parts.push(periodPart(this.classifier.rules.periodOf(date.day)));
    const accumulated = query.accumulators.map(({ formula }) => values[formula] ?? null);
    this.groups.addRow(keyOf(parts), date.day, accumulated);
    for (const [input, { written }] of numbers.entries()) {
      const unit = row.unit?.(table.inputs[input] as number);
      const currency = written && (written.currency ?? (unit && currencyOf(unit)));
      if (currency) this.tally.currencies[input]?.add(currency);
    }
  }
}
