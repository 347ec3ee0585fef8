import type { RejectedRow } from '@tallyline/contracts';
import { slotsOf } from '../groups/figures.ts';
import { keyOf, periodPart } from '../groups/group-keys.ts';
import { Groups } from '../groups/groups.ts';
import { columnLabels } from '../plan/column-labels.ts';
import type { Plan } from '../plan/plan.ts';
import type { Row } from '../read/row.ts';
import { currencyOf } from '../values/currencies.ts';
import { shorten } from '../wording.ts';
import type { Name } from './cell-rules.ts';
import { type Reading, RowClassifier, type Verdict } from './classifier.ts';
import { addNote } from './notes.ts';
import { Tally } from './tally.ts';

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

  constructor(plan: Plan, above?: readonly Name[]) {
    this.classifier = new RowClassifier(plan, above);
    this.groups = new Groups(slotsOf(plan.query), plan.limits.maxGroups);
    this.tally = new Tally(plan.table.inputs.length);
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
    if (verdict.reject && this.rejects.length < MAX_REJECTS) this.listReject(verdict.reject, line, row.text());
    return verdict;
  }

  /** Lists a skipped row without counting it. There must be fewer than `MAX_REJECTS` so far. */
  listReject({ reason, column }: NonNullable<Verdict['reject']>, line: number, text: string): void {
    const label = column === undefined ? '' : (this.#labels[column] as string);
    const reject = { line, reason, column: label, text: shorten(text, REJECT_LENGTH) };
    this.rejects.push(reject);
    this.tally.firstReject ??= reject;
  }

  #addEvidence(row: Row, { date, numbers }: Reading): void {
    this.tally.dates.add(date.written, 1);
    for (const [input, column] of this.#plan.table.inputs.entries()) {
      if (!row.isStoredNumber(column)) this.tally.numbers[input]?.add(numbers[input]?.written, row.cell(column), 1);
    }
  }

  #count(row: Row, { names, date, numbers, values }: Reading): void {
    const { options, query, table } = this.#plan;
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
